"""Invented files in the styles of real publishers and programs, each with its right reading."""

from calendar import month_abbr

import pytest

from cpdash.reading import ReadOptions, read

ONS = """\
"Title","Output index: seasonally adjusted"
"CDID","ZZ9Z"
"Source dataset ID","QNA"
"PreUnit","£"
"Unit","m"
"Release date","12-02-2021"
"Next release","31 March 2021"
"Important notes",
"2018","400"
"2019","410"
"2018 Q3","101"
"2018 Q4","102"
"2019 Q1","103"
"2019 Q2","104"
"""
MET_OFFICE = """\
Exampleton
Location: 450900E 207200N, Lat 51.761 Lon -1.262, 63 metres amsl
Estimated data is marked with a * after the value.
Missing data (more than 2 days missing in month) is marked by  ---.
   yyyy  mm   tmax    tmin      af    rain     sun
              degC    degC    days      mm   hours
   2016  11    8.4     2.7       4    62.8     ---
   2016  12    3.2    -1.8      19    29.3     ---
   2017   1    7.7*   -0.6      20    25.9    51.2#
   2017   2    ---     4.5       0    60.1    70.0#  Provisional
   2017   3   16.8     6.1       0    59.5   121.9#  Provisional
"""
EUROSTAT_TSV = (
    "freq,unit,geo\\TIME_PERIOD\t2019-Q3 \t2019-Q4 \t2020-Q1 \t2020-Q2 \n"
    "Q,PC,AT\t4.5 \t4.3 b\t: \t5.7 p\n"
    "Q,PC,BE\t5.3 \t: c\t5.1 \t5.0 ep\n"
)
EUROSTAT_SDMX = "DATAFLOW,LAST UPDATE,freq,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n" + "".join(
    f"ESTAT:UNE(1.0),12/03/24 23:00:00,A,PC,{geo},{year},{value + year % 10},\n"
    for geo, value in (("AT", 4.5), ("BE", 7.5))
    for year in (2020, 2021, 2022)
)
OWID = "Entity,Code,Year,Life expectancy\n" + "".join(
    f"{entity},{year},{value + year % 10}\n"
    for entity, value in (("Chad,TCD", 50.5), ('"Korea, South",KOR', 80.5), ("World,", 70.5))
    for year in (2000, 2001, 2002)
)
BLS_GRID = """\
Labor Force Statistics
Series Id:,LNS00000000
Years:,2019 to 2020

Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Annual
2019,1,2,3,4,5,6,7,8,9,10,11,12,6.5
2020,13,14(P),,,,,,,,,,,
"""
BLS_FLAT = (
    "series_id        \tyear\tperiod\t       value\tfootnote_codes\n"
    "CUUR0000SA0      \t2019\tM11\t     257.208\t\n"
    "CUUR0000SA0      \t2019\tM12\t     256.974\t\n"
    "CUUR0000SA0      \t2019\tM13\t     255.657\t\n"
    "CUUR0000SA0      \t2020\tM01\t     257.971\t\n"
)
DESTATIS = """\
GENESIS-Tabelle: 00000-0002
Preisindex: Deutschland, Monate;;;
;;Index;Veränderung zum Vorjahresmonat
;;2020=100;in (%)
2022;November;113,7;+8,8
;Dezember;113,2;+8,1
2023;Januar;114,3;+8,7
;Februar;115,2;+8,7
;März;...;...
__________
© Ein Amt, 2023
Stand: 10.03.2023 / 10:11:12
"""
LOGGER = """\
"TOA5","Site","CR1000","1234","CR1000.Std.32","CPU:a.CR1","5678","Table1"
"TIMESTAMP","RECORD","AirT_Avg","BattV"
"TS","RN","Deg C","Volts"
"","","Avg","Smp"
"2021-06-01 00:00:00",0,12.5,13.1
"2021-06-01 00:10:00",1,"NAN",13.1
"2021-06-01 00:20:00",2,12.1,13
"2021-06-01 00:30:00",3,11.9,13
"""
USGS = (
    "# Provisional data, subject to revision\n#\n"
    "agency_cd\tsite_no\tdatetime\t1_00060_00003\t1_00060_00003_cd\n5s\t15s\t20d\t14n\t10s\n"
    "USGS\t01000000\t2020-01-01\t1200\tA\nUSGS\t01000000\t2020-01-02\tIce\tA\n"
    "USGS\t01000000\t2020-01-03\t1350\tP\nUSGS\t01000000\t2020-01-04\t1310\tP\n"
)
BLANK_IN_ALIGNED = """\
year   rain   sun   wind
2001   10.5   200    3.1
2002          210    3.3
2003   12.5   190    3.0
2004   11.0          2.9
"""

# text, options, the value's name, then the series
CASES = {
    "ONS": (ONS, {}, "Output index: seasonally adjusted", "2018-Q3=101 2018-Q4=102 2019-Q1=103 2019-Q2=104"),
    "ONS, yearly": (ONS, {"where": (("frequency", "yearly"),)}, None, "2018=400 2019=410"),
    "Met Office": (MET_OFFICE, {}, "tmax", "2016-11=8.4 2016-12=3.2 2017-01=7.7 2017-03=16.8"),
    "Met Office, sun": (MET_OFFICE, {"column": "sun"}, "sun", "2017-01=51.2 2017-02=70 2017-03=121.9"),
    "Eurostat TSV": (EUROSTAT_TSV, {"row": "AT"}, "Q,PC,AT", "2019-Q3=4.5 2019-Q4=4.3 2020-Q2=5.7"),
    "Eurostat SDMX": (EUROSTAT_SDMX, {"where": (("geo", "BE"),)}, "OBS_VALUE", "2020=7.5 2021=8.5 2022=9.5"),
    "OWID": (OWID, {"row": "Korea, South"}, "Life expectancy", "2000=80.5 2001=81.5 2002=82.5"),
    "BLS grid": (
        BLS_GRID,
        {},
        "Jan to Dec",
        " ".join(f"{2019 + m // 12}-{m % 12 + 1:02}={m + 1}" for m in range(14)),
    ),
    "BLS flat": (BLS_FLAT, {}, "value", "2019-11=257.208 2019-12=256.974 2020-01=257.971"),
    "Destatis": (DESTATIS, {}, "Index", "2022-11=113.7 2022-12=113.2 2023-01=114.3 2023-02=115.2"),
    "Campbell logger": (
        LOGGER,
        {},
        "AirT_Avg",
        "2021-06-01T00:00=12.5 2021-06-01T00:20=12.1 2021-06-01T00:30=11.9",
    ),
    "USGS": (USGS, {}, "1_00060_00003", "2020-01-01=1200 2020-01-03=1350 2020-01-04=1310"),
    "aligned, with blanks": (BLANK_IN_ALIGNED, {}, "rain", "2001=10.5 2003=12.5 2004=11"),
    "aligned, after blanks": (BLANK_IN_ALIGNED, {"column": "sun"}, "sun", "2001=200 2002=210 2003=190"),
    "Yahoo": (
        "Date,Open,High,Low,Close,Adj Close,Volume\n2020-01-02,1,3,1,2.5,2.4,900\n"
        "2020-01-03,null,null,null,null,null,null\n2020-01-06,2,4,2,3.5,3.4,800\n",
        {},
        "Close",
        "2020-01-02=2.5 2020-01-06=3.5",
    ),
    "yfinance": (
        "Price,Close,High,Volume\nTicker,ZZZ,ZZZ,ZZZ\nDate,,,\n"
        "2020-03-06 00:00:00-05:00,7.5,8,100\n2020-03-09 00:00:00-04:00,6.5,7,200\n",
        {},
        "Close",
        "2020-03-06=7.5 2020-03-09=6.5",
    ),
    "a quotes site": (
        '"Date","Price","Vol.","Change %"\n"Jan 03, 2020","1,552.40","1.20M","1.59%"\n'
        '"Jan 02, 2020","1,528.10","270.55K","0.33%"\n',
        {"column": "Vol."},
        "Vol.",
        "2020-01-02=270550 2020-01-03=1200000",
    ),
    "ECB": (
        '"DATE","TIME PERIOD","Rate (EXR.M.USD)"\n"2020-01-31","2020Jan","1.1100"\n'
        '"2020-02-29","2020Feb","1.0905"\n',
        {},
        "Rate (EXR.M.USD)",
        "2020-01-31=1.11 2020-02-29=1.0905",
    ),
    "ECB history": (
        "Date,USD,JPY,CYP,\n2020-01-03,1.1147,120.54,N/A,\n2020-01-02,1.1193,121.75,N/A,\n",
        {},
        "USD",
        "2020-01-02=1.1193 2020-01-03=1.1147",
    ),
    "Bank of England": (
        "Date,Rate\n19 Mar 20,0.10\n11 Mar 20,0.25\n02 Aug 18,0.75\n",
        {},
        "Rate",
        "2018-08-02=0.75 2020-03-11=0.25 2020-03-19=0.1",
    ),
    "Statistics Canada": (
        '"REF_DATE","GEO","UOM_ID","SCALAR_ID","VECTOR","COORDINATE","VALUE","STATUS","DECIMALS"\n'
        '"2020-01","Canada","17","0","v1","2.2","136.8","","1"\n'
        '"2020-02","Canada","17","0","v1","2.2","137.4","","1"\n',
        {},
        "VALUE",
        "2020-01=136.8 2020-02=137.4",
    ),
    "DWD": (
        "STATIONS_ID;MESS_DATUM;QN_9;TT_TU;RF_TU;eor\n"
        + "".join(
            f"   44;20200101{hour:02};  3;{t:>6};  80.0;eor\n"
            for hour, t in enumerate([1.5, -999, 0.5, -0.4])
        ),
        {},
        "TT_TU",
        "2020-01-01T00:00=1.5 2020-01-01T02:00=0.5 2020-01-01T03:00=-0.4",
    ),
    "KNMI": (
        "# SOURCE: an institute\n# TG : mean temperature\n#\n# STN,YYYYMMDD,   TG\n#\n"
        "  260,20200101,    8\n  260,20200102,   39\n  260,20200103,   75\n",
        {},
        "TG",
        "2020-01-01=8 2020-01-02=39 2020-01-03=75",
    ),
    "buoy": (
        "#YY  MM DD hh mm WDIR WSPD\n#yr  mo dy hr mn degT m/s\n"
        "2020 01 01 00 50 210  5.1\n2020 01 01 01 50 220  6.0\n2020 01 01 02 50 215  5.5\n",
        {"column": "WSPD"},
        None,
        "2020-01-01T00:50=5.1 2020-01-01T01:50=6 2020-01-01T02:50=5.5",
    ),
    "sunspots": (
        "1749;01;1749.042;  96.7; -1.0;   -1;1\n1749;02;1749.123; 104.3; -1.0;   -1;1\n"
        "1749;03;1749.204; 116.7; -1.0;   -1;1\n",
        {},
        None,
        "1749-01=96.7 1749-02=104.3 1749-03=116.7",
    ),
    "a weather API": (
        "latitude,longitude,elevation,timezone\n52.52,13.42,38.0,GMT\n\ntime,temperature_2m (°C)\n"
        "2024-01-01T00:00,1.5\n2024-01-01T01:00,1.2\n2024-01-01T02:00,0.9\n",
        {},
        "temperature_2m (°C)",
        "2024-01-01T00:00=1.5 2024-01-01T01:00=1.2 2024-01-01T02:00=0.9",
    ),
    "day of year": (
        "-BEGIN HEADER-\nLocation: Latitude 10 Longitude 20\n-END HEADER-\nYEAR,DOY,T2M\n2020,59,20.1\n"
        "2020,60,21.5\n2020,61,-999\n2020,62,22\n",
        {},
        "T2M",
        "2020-02-28=20.1 2020-02-29=21.5 2020-03-02=22",
    ),
    "a HOBO logger": (
        '"Plot Title: 123"\n"#","Date Time, GMT-05:00","Temp, °F"\n1,06/14/21 11:00:00 AM,70.1\n'
        "2,06/14/21 12:00:00 PM,71.5\n3,06/14/21 01:00:00 PM,72.9\n",
        {},
        "Temp, °F",
        "2021-06-14T11:00=70.1 2021-06-14T12:00=71.5 2021-06-14T13:00=72.9",
    ),
    "date and clock apart": (
        "Datum;Uhrzeit;Wert\n31.12.2020;23:30;1,5\n31.12.2020;24:00;2,5\n01.01.2021;00:30;3\n",
        {},
        "Wert",
        "2020-12-31T23:30=1.5 2021-01-01T00:00=2.5 2021-01-01T00:30=3",
    ),
    "a log": (
        "timestamp load\n2020-01-01 10:00:01 0.5\n2020-01-01 10:00:02 0.7\n",
        {},
        "load",
        "2020-01-01T10:00:01=0.5 2020-01-01T10:00:02=0.7",
    ),
    "clock only": (
        "time,v\n23:59:30,1\n00:00:00,5\n00:00:30,2\n",
        {},
        "v",
        "23:59:30=1 00:00:00=5 00:00:30=2",
    ),
    "an oscilloscope": (
        "Model,ZZ100\nSample Interval,1e-3\nRecord Length,3\nGain,2\n\nTIME,CH1\n-1.0e-03,0.2\n"
        "0.0e+00,0.4\n1.0e-03,0.3\n2.0e-03,0.1\n",
        {},
        "CH1",
        "-0.001=0.2 0=0.4 0.001=0.3 0.002=0.1",
    ),
    "French Excel": (
        "Mois;Chiffre d'affaires\njanv.-20;1\u202f234,50 €\nfévr.-20;987,00 €\nmars-20;−12,25 €\n"
        "Total;2\u202f209,25 €\n",
        {},
        "Chiffre d'affaires",
        "2020-01=1234.5 2020-02=987 2020-03=-12.25",
    ),
    "German Excel": (
        "sep=;\nDatum;Umsatz;;\n01.02.2020;1.234,5;;\n02.02.2020;2.000;;\n;;;\n;;;\n",
        {},
        "Umsatz",
        "2020-02-01=1234.5 2020-02-02=2000",
    ),
    "accounts": (
        "Quarter\tProfit\nQ4 2019\t $1,200.00 \nQ1 2020\t $(350.50)\nQ2 2020\t($20)\nQ3 2020\t15-\n",
        {},
        "Profit",
        "2019-Q4=1200 2020-Q1=-350.5 2020-Q2=-20 2020-Q3=-15",
    ),
    "web analytics": (
        '# ------\n# All Users\n# ------\n\nDay Index,Users\n1/30/20,"1,204"\n1/31/20,987\n'
        '2/1/20,"1,050"\n,"3,241"\n',
        {},
        "Users",
        "2020-01-30=1204 2020-01-31=987 2020-02-01=1050",
    ),
    "cases by day, across": (
        "Province,Country,Lat,Long,1/22/20,1/23/20,1/24/20\n,Chad,15.4,18.7,0,1,4\n,Peru,-9.1,-75.0,2,2,9\n",
        {"row": "Peru"},
        "Peru",
        "2020-01-22=2 2020-01-23=2 2020-01-24=9",
    ),
    "DataBank": (
        "Series Name,Country Name,1990 [YR1990],2000 [YR2000],2010 [YR2010]\nGDP,Chad,1.5,..,3.5\n,,,,\n"
        "Last Updated: 01/02/2020,,,,\n",
        {},
        None,
        "1990=1.5 2010=3.5",
    ),
    "two pasted rows": ("2001\t2002\t2003\n5\t7\t6\n", {}, None, "2001=5 2002=7 2003=6"),
    "R's write.table": (
        '"year" "flow"\n"1" 1871 1120\n"2" 1872 1160\n"3" 1873 963\n',
        {},
        "flow",
        "1871=1120 1872=1160 1873=963",
    ),
    "R's console": (
        "  year flow\n1 1871 1120\n2 1872 1160\n3 1873  963\n",
        {},
        "flow",
        "1871=1120 1872=1160 1873=963",
    ),
    "R's write.csv": ('"","x"\n"1",5.5\n"2",4\n"3",7\n', {}, "x", "1=5.5 2=4 3=7"),
    "pandas' index": (",0\n0,5.5\n1,4\n2,7\n", {}, "0", "0=5.5 1=4 2=7"),
    "Markdown": ("| year | n |\n|---|--:|\n| 2001 | 5 |\n| 2002 | 3 |\n", {}, "n", "2001=5 2002=3"),
    "a database client": (
        "    day     | n\n------------+---\n 2020-01-01 | 5\n 2020-01-02 | 3\n(2 rows)\n",
        {},
        "n",
        "2020-01-01=5 2020-01-02=3",
    ),
    "saved twice": ('"year,flow"\n"1871,1120"\n"1872,1160"\n', {}, "flow", "1871=1120 1872=1160"),
    "cells over two lines": (
        'year,"flow\n(m3)",note\n1871,5,"a\nb, c"\n1872,6,5" pipe\n',
        {},
        "flow (m3)",
        "1871=5 1872=6",
    ),
    "financial years": ("Year,Spend\n2010-11,5\n2011-12,6\n2012-13,4\n", {}, "Spend", "2010=5 2011=6 2012=4"),
    "year and quarter": (
        "Year,Quarter,GDP\n2019,4,5\n2020,1,6\n2020,2,4\n",
        {},
        "GDP",
        "2019-Q4=5 2020-Q1=6 2020-Q2=4",
    ),
    "year and week": (
        "YEAR,WEEK,ILI\n2020,52,5\n2020,53,6\n2021,1,4\n",
        {},
        "ILI",
        "2020-12-21=5 2020-12-28=6 2021-01-04=4",
    ),
    "day, month, year": (
        "day,month,year,n\n31,12,2019,5\n1,1,2020,9\n2,1,2020,4\n",
        {},
        "n",
        "2019-12-31=5 2020-01-01=9 2020-01-02=4",
    ),
    "rain in mm": ("year,mm\n2001,640\n2002,712\n2003,580\n", {}, "mm", "2001=640 2002=712 2003=580"),
    "ids first": ("id,site,reading\n907,3,5.5\n112,3,4.5\n530,3,7\n", {}, "reading", "1=5.5 2=4.5 3=7"),
    "time as the measurement": (
        "runner,time\nAnn,12.5\nBo,11.9\nCy,13.1\n",
        {},
        "time",
        "Ann=12.5 Bo=11.9 Cy=13.1",
    ),
    "month names only": ("month,sales\nJan,5\nFeb,9\nMar,4\nTotal,18\n", {}, "sales", "1=5 2=9 3=4"),
    "days with no year": ("day,n\n30-Jan,5\n31-Jan,9\n1-Feb,4\n", {}, "n", "1=5 2=9 3=4"),
    "days of one month": ("day,n\n5-Jan,5\n6-Jan,9\n7-Jan,4\n", {}, "n", "1=5 2=9 3=4"),
    "repeated names": ("year,x,x\n2001,1,7\n2002,5,8\n", {"column": "x (2)"}, "x (2)", "2001=7 2002=8"),
    "units row": ("year,flow\nyr,m3/s\n2001,1.5\n2002,5\n", {}, "flow", "2001=1.5 2002=5"),
    "months down, years across": (
        "month,2019,2020\n" + "".join(f"{month_abbr[m]},{m},{m + 12}\n" for m in range(1, 13)),
        {},
        None,
        " ".join(f"{2019 + m // 12}-{m % 12 + 1:02}={m + 1}" for m in range(24)),
    ),
    "months, then a table of years": (
        ",Mkt\n192611,2.5\n192612,1.5\n192701,3\n\n Annual\n,Mkt\n1927,29.5\n1928,35\n",
        {},
        "Mkt",
        "1926-11=2.5 1926-12=1.5 1927-01=3",
    ),
    "periods": (
        "MTU,p\n13.01.2023 00:00 - 13.01.2023 01:00,5\n13.01.2023 01:00 - 13.01.2023 02:00,3\n",
        {},
        "p",
        "2023-01-13T00:00=5 2023-01-13T01:00=3",
    ),
    "packed clock": (
        "date,time,v\n20200101,0,3\n20200101,630,4\n",
        {},
        "v",
        "2020-01-01T00:00=3 2020-01-01T06:30=4",
    ),
    "date and hour": (
        "date,hr,v\n2020-01-01,1,3\n2020-01-01,2,9\n",
        {},
        "v",
        "2020-01-01T01:00=3 2020-01-01T02:00=9",
    ),
    "month and day, no year": ("Ozone,Month,Day\n41,5,30\n36,5,31\n12,6,1\n", {}, "Ozone", "1=41 2=36 3=12"),
    "two years across": ("country,2019,2020\nChad,1,2\nPeru,3,4\n", {"row": 2}, "Peru", "2019=3 2020=4"),
    "labels across": ("month,Jan,Feb,Mar,Apr\nsales,5,3,8,1\n", {}, "sales", "1=5 2=3 3=8 4=1"),
    "R's time series": (
        "Time Series:\nStart = 1\n[1] 1120 1160\n[3]  963\n",
        {},
        "value",
        "1=1120 2=1160 3=963",
    ),
    "an index": ("index,v\n0,5\n1,3\n2,8\n", {}, "v", "0=5 1=3 2=8"),
    "quarters in any order": (
        "Q4,Q3,Q2,Q1,Year\n4,3,2,1,2019.0\n8,,,5,2020.0\n",
        {},
        "Q1 to Q4",
        "2019-Q1=1 2019-Q2=2 2019-Q3=3 2019-Q4=4 2020-Q1=5 2020-Q4=8",
    ),
    "Excel dates, unnamed": (
        ",v\n43831,5.5\n43832,3\n43833,4\n",
        {},
        "v",
        "2020-01-01=5.5 2020-01-02=3 2020-01-03=4",
    ),
    "no header": ("1871,1120\n1872,1160\n1873,963\n", {}, "value", "1871=1120 1872=1160 1873=963"),
    "decimal commas alone": ("3,5\n2,75\n4\n3,1\n", {}, "value", "1=3.5 2=2.75 3=4 4=3.1"),
    "decimal commas and spaces": ("1871 11,5\n1872 9,25\n", {}, "value", "1871=11.5 1872=9.25"),
    "spaced dates": (
        "5 Jan 2020 3.5\n6 Jan 2020 1.5\n7 Jan 2020 2\n",
        {},
        None,
        "2020-01-05=3.5 2020-01-06=1.5 2020-01-07=2",
    ),
    "two tables": (
        "year,a\n2001,1\n2002,5\n2003,2\n\nyear,b\n2001,7\n2002,9\n2003,8\n",
        {},
        "a",
        "2001=1 2002=5 2003=2",
    ),
    "the second table": (
        "year,a\n2001,1\n2002,5\n2003,2\n\nyear,b\n2001,7\n2002,9\n",
        {"header": 6},
        "b",
        "2001=7 2002=9",
    ),
    "two files joined": (
        "year,a\n2001,1\n2002,5\nyear,a\n2003,7\n2004,9\n2005,3\n",
        {},
        "a",
        "2001=1 2002=5 2003=7 2004=9 2005=3",
    ),
}


@pytest.mark.parametrize(("text", "options", "name", "expected"), CASES.values(), ids=CASES)
def test_reading(text, options, name, expected):
    series = read(text.encode(), options=ReadOptions(**options))
    pairs = [pair.rsplit("=", 1) for pair in expected.split()]
    assert list(zip(series.labels(), series.values.tolist(), strict=True)) == [
        (t, float(v)) for t, v in pairs
    ]
    assert name in (None, series.value_name)

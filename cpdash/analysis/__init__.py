"""One series analysed for a person. The page, the report and the command line all start here."""

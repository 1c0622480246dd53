"""One meaning for each colour. All are Okabe-Ito hues or greys, in mid-tones that suit both themes."""

DATA = "#8793A0"
TRUTH = "#009E73"
ESTIMATE = "#2B8CD6"
THRESHOLD = "#D55E00"
STATISTIC = "#B569A8"
RIVAL = "#D99A00"
"""A second method or setting, beside the first."""

INK = "#6B7785"
"""Drawn in the text's colour wherever INK_STYLE applies; this grey is what an exported image gets."""
INK_STYLE = """
.js-plotly-plot .js-line[style*="stroke: rgb(107, 119, 133)"] { stroke: currentColor !important; }
.js-plotly-plot .point[style*="fill: rgb(107, 119, 133)"] { fill: currentColor !important; }
.js-plotly-plot .textpoint text {
  fill: currentColor !important;
  stroke: light-dark(#FFFFFF, #10151C); stroke-width: 4px; stroke-linejoin: round; paint-order: stroke;
}
"""

# The chapter's captions name colours, and its figures follow them.
RED, GREEN, BLUE, LIGHT_BLUE, PINK = "#E0442E", TRUTH, ESTIMATE, "#56B4E9", "#E88AB8"

"""The lessons' titles, apart from the lessons so that a page can list them without loading them."""

TITLES = {
    "game": "1. Spot the change",
    "simulate": "2. Simulate a change",
    "thresholds": "3. Thresholds",
    "false_positives": "4. False alarms",
    "power": "5. Power",
    "estimation": "6. When, and how much",
    "multiple_changes": "7. Several changes",
    "model_error": "8. Wrong assumptions",
    "other_models": "9. Other models",
    "real_series": "10. A real series",
    "comparison": "11. A comparison",
}

"""Drivers, controls and the calendar in an answer. The account and the effect both take these from here."""

"""The pictures of each lesson, with their sentences and controls."""

"""Spreadsheets. A sheet becomes a grid of texts, and is then read like any other."""

"""Engines that hold their data elsewhere."""

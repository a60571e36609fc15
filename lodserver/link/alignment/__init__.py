"""Proposing mappings to another vocabulary by comparing labels."""

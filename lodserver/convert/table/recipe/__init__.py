"""Recipes: how a table is to be read, written down."""

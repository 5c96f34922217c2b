"""Warnings about a table and its reading, the same whether its columns were named or guessed."""

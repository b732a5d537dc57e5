"""Dialogs, each made when it is first opened."""

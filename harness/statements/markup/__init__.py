"""Turns a web page, Markdown, LaTeX or pasted text into the same few kinds of block."""

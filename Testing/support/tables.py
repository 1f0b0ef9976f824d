"""Markdown tables, a line at a time, so that a long study can print each row when it has it."""


def table_row(*cells):
    return "| " + " | ".join(cells) + " |"


def table_head(*columns):
    return table_row(*columns) + "\n" + "|---" * len(columns) + "|"

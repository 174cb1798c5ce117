"""Laying the working out: as `text` for a terminal, as `sentences` to hear, or as `markdown`.

Text stacks fractions and matrices with `boxes`, and Markdown writes them in `latex`. Both take
their rounding and brackets from `notation`.
"""

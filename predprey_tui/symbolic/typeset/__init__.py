"""Laying the working out: as `text` for a terminal, or as `markdown`.

Text stacks fractions and matrices with `boxes`, and Markdown writes them in `latex`. Both take
their rounding and brackets from `notation`.
"""

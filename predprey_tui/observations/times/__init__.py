"""From the cells of a time column to numbers on one axis.

One cell seldom tells how it is meant (2000-01 is a month or a winter), so `column` looks at all of
them, and hands them to `numbers`, `winters`, `counted` or `dated`. Each returns a
`timeline.Timeline`. `dates` and `clock` read single cells, `date_order` tells the day from the
month, and `cycles` carries clocks past midnight, months past December and years past 99.
"""

"""Where a student can be, apart from a lesson: the tour, the free lab, the claims and the menu."""

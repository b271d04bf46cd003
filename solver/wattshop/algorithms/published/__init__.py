"""The algorithms as their papers give them: CT-NSGA-II, NSGA-II and MOEA/D."""

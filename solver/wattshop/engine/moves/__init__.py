"""The changes that annealing tries on a schedule, and how it chooses among them."""

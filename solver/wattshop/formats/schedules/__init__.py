"""A schedule as CSV, as a workbook and as a Gantt chart."""

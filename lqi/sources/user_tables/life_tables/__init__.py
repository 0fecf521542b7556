"""Figures by age.

`layout` finds a sheet's ages and figures, `headings` reads what its columns say of them, `scan`
applies the options, and `assembly` checks the tables, with what `evidence` finds in their figures.
"""

"""Around the core of assessments: files, the warehouse, sweeps and starters."""

"""The mathematics: arrays in, arrays out, no I/O.

A function of the field gives its equation, its arguments' units and its source. The numbers are
equations of these works:

- Memorandum: R. Rackwitz, JCSS background memorandum on the Life Quality Index.
- Lentz: A. Lentz, Acceptability of Civil Engineering Decisions Involving Human Consequences,
  TU München, 2007.
- Rackwitz: R. Rackwitz, Risk acceptability and optimization.
- Ditlevsen: O. Ditlevsen and P. Friis-Hansen, Cost and benefit including value of life and limb
  measured in time units.
- Sverdlovsk: a study of ISO 2394:2015 target reliabilities for the Sverdlovsk region.
"""

"""Figures that Lentz tabulates, under the names that assessment files use for them.

The tables are those of "Acceptability of Civil Engineering Decisions Involving Human
Consequences" (2007), which names the study behind each figure. Names, once released, stay.
"""

# Tables 5.7 and 5.8.
PEOPLE = {
    "household-europe": 2.5,
    "household-japan": 2.6,
    "household-armenia": 4.2,
    "household-rural-iran": 8.0,
    "car": 3.0,
    "minivan": 5.0,
    "bus": 20.0,
    "lorry": 1.0,
}

# Shares of a whole population (tables 5.2 and 5.3), then of those who belong to a building and are
# inside it (table C.1: 2 a.m., 2 p.m. and 5 p.m.).
PRESENCE = {
    "city-homes-day": 0.22,
    "city-homes-night": 0.96,
    "city-other-buildings-day": 0.58,
    "city-other-buildings-night": 0.03,
    "city-outdoors-day": 0.20,
    "city-outdoors-night": 0.01,
    "rural-buildings-day": 0.20,
    "rural-buildings-night": 0.94,
    "rural-outdoors-day": 0.80,
    "rural-outdoors-night": 0.06,
    "residents-night": 0.999 * 0.99,
    "residents-day": 0.70 * 0.75,
    "residents-evening": 0.70 * 0.5,
    "commercial-night": 0.999 * 0.02,
    "commercial-day": 0.99 * 0.98,
    "commercial-evening": 0.98 * 0.5,
    "industrial-night": 0.999 * 0.10,
    "industrial-day": 0.90 * 0.80,
    "industrial-evening": 0.90 * 0.50,
    "school-day": 0.90 * 0.80,
    "college-day": 0.80,
    "college-evening": 0.80 * 0.50,
    "hotel-night": 0.999,
    "hotel-day": 0.19,
    "hotel-evening": 0.299,
}

# Table 5.11, in seconds.
REACTION = {
    "tunnel-near": 210.0,
    "tunnel-middle": 240.0,
    "tunnel-far": 270.0,
    "asleep-smell": 100.0,
    "asleep-flames": 30.0,
    "asleep-alarm-55db": 13.6,
    "asleep-alarm-70db": 9.5,
    "asleep-alarm-85db": 7.4,
    "awake-bell": 13.0,
    "earthquake-living-room": 5.0,
    "earthquake-kitchen-or-bedroom": 10.0,
    "earthquake-bathroom": 15.0,
}

# Table 5.13, then the base speeds of table 5.12 for use with a crowd's density, in m/s.
SPEED = {
    "tunnel": 0.7,
    "clear-air": 1.2,
    "dense-smoke": 0.3,
    "aisle": 1.3,
    "stair": 0.5,
    "earthquake-stair": 0.2,
    "base-aisle": 1.4,
    "base-stair": 1.0,
}

# Table 5.15: the chance that a sleeper wakes.
PERCEIVED = {
    "earthquake": 1.0,
    "smell-man": 0.29,
    "smell-woman": 0.80,
    "crackling": 0.90,
    "shuffling": 0.83,
    "flames": 0.49,
    "alarm-55db-child": 0.15,
    "alarm-70db-adult": 1.0,
}

# Table 5.16; the numerals are MSK intensities.
VOLUME_LOST = {
    "timber": 0.03,
    "masonry-vii": 0.05,
    "masonry-viii": 0.40,
    "masonry-ix": 0.80,
    "masonry-x": 1.00,
    "concrete-bottom-up": 0.75,
    "concrete-top-down": 0.50,
    "concrete-pounding": 0.30,
    "concrete-overturning": 0.75,
}

# Table 5.17, the worldwide figures.
IMMEDIATE_DEATH = {"masonry": 0.20, "concrete": 0.40}

# Table 5.18, by who comes to the rescue.
LATER_DEATH = {
    "masonry-nobody": 0.95,
    "masonry-community": 0.60,
    "masonry-squads": 0.50,
    "masonry-experts": 0.45,
    "concrete-nobody": 1.00,
    "concrete-community": 0.90,
    "concrete-squads": 0.80,
    "concrete-experts": 0.70,
}

# Table 3.1.
SEVERITY = {
    "chronic-bronchitis": 0.14,
    "chronic-respiratory-symptoms": 0.14,
    "respiratory-admission": 0.44,
    "heart-disease-admission": 0.44,
    "neurocognitive-deficits": 0.06,
    "severe-annoyance": 0.09,
    "sleep-disturbance": 0.08,
    "daily-life-impaired": 0.11,
    "daily-life-impossible": 0.65,
}

# Table 3.2, established market economies: by the middle of each class of severity, the prevalence
# per thousand from each of the ages on.
PREVALENCE_AGES = (0, 5, 15, 45, 60)
PREVALENCE = {
    0.01: (62.7, 60.4, 99.2, 179.8, 339.5),
    0.07: (71.3, 59.0, 89.4, 176.7, 384.3),
    0.18: (21.3, 17.6, 53.9, 73.6, 157.0),
    0.30: (8.7, 7.9, 27.9, 37.8, 81.8),
    0.43: (4.8, 4.5, 14.7, 19.7, 52.4),
    0.60: (1.9, 1.9, 30.1, 32.6, 55.9),
    0.85: (1.1, 1.2, 6.4, 11.9, 46.8),
}

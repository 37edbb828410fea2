"""The partition of the assets that run a scenario, which belong to no area or year."""

SCENARIO_AREA, SCENARIO_YEAR = "scenario", 2021
SCENARIO_GROUP = "scenario"

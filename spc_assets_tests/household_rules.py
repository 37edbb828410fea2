"""What any population's households must satisfy, recounted from its files."""

import pandas as pd


def check_household_rules(built):
    people, dwellings = built.people, built.dwellings
    lived_in = dwellings[dwellings["household"].notna()].set_index("household")
    assert people.groupby("household").size().tolist() == lived_in["size"].tolist()
    assert dwellings["size"].sum() == len(people)
    homes = dwellings[dwellings["occupancy"] == "occupied"]
    assert ((homes["size"] == 1) == (homes["household_type"] == "alone")).all()
    assert (homes["bedrooms"] <= homes["rooms"]).all()

    private = people[people["communal_type"].isna()]
    assert private.groupby("household")["age_years"].max().min() >= 16
    reference, partner = (private[private["role"] == role].set_index("household") for role in ("reference", "partner"))
    assert reference.index.is_unique and len(reference) == len(homes)
    children = private[private["role"] == "child"]
    gaps = [
        children["household"].map(parent["age_years"].astype(int)) - children["age_years"]
        for parent in (reference, partner)
    ]
    assert pd.concat([gap.between(16, 50) for gap in gaps], axis=1).any(axis=1).mean() >= 0.99
    # A multi-person household holds no family, so a child in one is nobody's own.
    in_family = private["household"].map(lived_in["household_type"]) != "multi_person"
    assert (private.loc[in_family & (private["age_years"] < 16), "role"] == "child").mean() > 0.97
    assert min(reference["age_years"].min(), partner["age_years"].min()) >= 16
    assert (partner["age_years"].astype(int) - reference["age_years"]).abs().mean() < 5
    others = private[private["role"] != "reference"]
    assert (others["ethnicity"] == others["household"].map(reference["ethnicity"])).mean() > 0.7
    return reference.join(lived_in[["household_type", "composition", "tenure"]])

"""Census files, read and edited with pandas alone, and the written population in their codes."""

import pandas as pd

TENURE = {"outright": 2, "mortgage": 3, "social": 5, "private": 6}
TYPE = {"alone": 1, "married": 2, "cohabiting": 3, "lone": 4, "students": 5, "multi": 5}
ETHNICITY = ["british", "irish", "other_white", "mixed", "asian", "black", "other"]
NSSEC = ["higher", "lower", "intermediate", "small", "supervisory", "semi_routine", "routine", "never", "student"]
AGE_BANDS = [0, 5, 8, 10, 15, 16, 18, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85]


def api_table(path):
    table = pd.read_csv(path, sep="\t" if path.suffix == ".tsv" else ",")
    return table.drop(columns=[name for name in table if name.endswith("_NAME")])


def households_in_codes(dwellings, zone):
    homes = dwellings[dwellings["occupancy"] == "occupied"]

    def coded(column, labels, first):
        return homes[column].astype(str).map({label: code for code, label in enumerate(labels, first)})

    return pd.DataFrame(
        {
            "GEOGRAPHY_CODE": homes[zone].astype(str),
            "C_TENHUK11": homes["tenure"].astype(str).map(TENURE),
            "C_TYPACCOM": coded("accommodation", ["detached", "semi", "terraced", "flat"], 2),
            "C_CENHEATHUK11": coded("central_heating", ["no", "yes"], 1),
            "C_SIZHUK11": homes["size"].clip(upper=4),
            "C_ROOMS": homes["rooms"].clip(upper=6),
            "C_BEDROOMS": homes["bedrooms"].clip(upper=4),
            "C_AHTHUK11": homes["household_type"].astype(str).str.split("_").str[0].map(TYPE),
            "C_PPBROOMHEW11": coded("persons_per_bedroom", ["to_0.5", "to_1", "to_1.5", "over_1.5"], 1),
            "C_CARSNO": homes["cars"].clip(upper=2) + 1,
            "C_ETHHUK11": coded("household_ethnicity", ETHNICITY, 2),
            "C_NSSEC": coded("nssec", NSSEC, 1),
        }
    )


def cells_off(records, table, weight=None):
    """How many cells of a long table differ from a count of the records. Absent rows are 0 on both sides."""
    keys = [name for name in table if name != "OBS_VALUE"]
    assert not records[keys].isna().any(axis=None) and table["OBS_VALUE"].sum() > 0
    groups = records.astype({key: table[key].dtype for key in keys}).groupby(keys)
    counted = groups[weight].sum() if weight else groups.size()
    return int((counted.sub(table.set_index(keys)["OBS_VALUE"], fill_value=0) != 0).sum())


def head_counts(shared):
    table = pd.read_csv(shared / "uk/census-2011/england-wales/KS101EW_oa.csv.gz", skiprows=9, names=["oa", "people"])
    return table[table["oa"].notna()].set_index("oa")["people"].astype(int)


def cell_code_table(shared, name):
    """A Camden table, with the cells' numbers as its columns."""
    table = pd.read_csv(shared / f"uk/census-2011/camden/{name}_oa11.csv", index_col=0)
    return table.rename(columns=lambda column: int(column[-4:]))


def keep_only(folder, *tables):
    for path in folder.glob("[KQLD][SC][0-9]*"):
        if not path.name.startswith(tables):
            path.unlink()


def edit(path, change):
    table = pd.read_csv(path, sep="\t")
    change(table).to_csv(path, sep="\t", index=False)

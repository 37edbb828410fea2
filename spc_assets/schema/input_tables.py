"""The columns of the input assets: each is one area's slice of an outside source."""

from spc_assets.schema import categories as cat
from spc_assets.schema.table import Column, Schema, coded

LONGITUDE = Column("longitude", "float64", "WGS84 degrees east")
LATITUDE = Column("latitude", "float64", "WGS84 degrees north")
MSOA_CODE = Column("msoa_code", "string", "2011 MSOA; in Scotland, Intermediate Zone")
URN = Column("urn", "string", "A school's reference number", optional=True)

LOOKUP = Schema(
    Column("oa_code", "string", "2011 output area"),
    Column("lsoa_code", "string", "2011 LSOA; in Scotland, Data Zone"),
    MSOA_CODE,
    Column("lad_code", "string", "2020 district"),
    Column("lad_name", "string", "Its name"),
    Column("region_code", "string", "English region", optional=True),
    Column("mobility_name", "string", "The area's name in the mobility series", optional=True),
    Column("osm_url", "string", "Address of its buildings", optional=True),
    Column("county", "string", "SPC's study area (AzureRef)"),
    Column("country", "string", "England, Wales or Scotland"),
    Column("whole_district", "bool", "Whether the area holds all of this district"),
)
CENTROIDS = Schema(Column("zone_code", "string", "An OA, LSOA or MSOA"), LONGITUDE, LATITUDE)
BOUNDARIES = Schema(
    MSOA_CODE,
    Column("population", "int32", "The boundary file's head count", optional=True),
    Column("wkb", "bytes", "The shape in WGS84, as well-known binary"),
)
CONTROLS = Schema(
    Column("control", "int16", "Rank in priority; the notes give its dimensions"),
    Column("table", "category", "Census table"),
    Column("zone_code", "category", "Zone counted"),
    Column("cell", "int32", "Position in the control's dimensions, row-major"),
    Column("count", "int32", "Dwellings, people or establishments"),
)
SOURCE = Schema(Column("source", "string", "census or prepared"), Column("reason", "string", "Why it was chosen"))
JOB_COUNTS = Schema(MSOA_CODE, Column("jobs", "int32", "Jobs in the zone"))
VENUE_LIST = Schema(LONGITUDE, LATITUDE, Column("attraction", "float64", "Turnover in pounds, or places"), URN)

DAY_SHARES = (
    *("pworkhome", "phomeother", "pwork", "pschool", "pshop", "pservices", "pleisure", "pescort", "ptransport"),
    *("phome_total", "pnothome_total", "punknown_total"),
)
TRAVEL_SHARES = ("pmwalk", "pmcycle", "pmprivate", "pmpublic", "pmunknown")
DIARIES = Schema(
    Column("uid", "string", "Household, person and kind of day in the survey"),
    Column("weekday", "bool", "Monday to Friday"),
    Column("day_type", "int32", "The survey's kind of day; negative if not known"),
    Column("month", "int8", "1 to 12"),
    *(Column(name, "float32", "Share of the day") for name in DAY_SHARES),
    *(Column(name, "float32", "Share of the time spent travelling") for name in TRAVEL_SHARES),
    coded(cat.SEX, "The diarist's sex"),
    Column("age35g", "int8", "The diarist's age band, 1 to 23"),
    coded(cat.NSSEC, "The diarist's class", name="nssec8", optional=True),
    coded(cat.PWKSTAT, "The diarist's economic position"),
)
QUANT_VENUES = Schema(coded(cat.ACTIVITY, "Shopping or school"), LONGITUDE, LATITUDE, URN)
QUANT_FLOWS = Schema(
    MSOA_CODE,
    coded(cat.ACTIVITY, "Shopping or school"),
    Column("venue", "int32", "Position among the activity's venues"),
    Column("weight", "float64", "QUANT's probability, lightest first"),
)
MOBILITY = Schema(
    Column("mobility_name", "category", "County, as Google spells it; empty for the mean of all counties"),
    Column("day", "int32", "Days from 2020-02-15"),
    Column("change", "float32", "Time at home, as a multiple of the usual"),
)

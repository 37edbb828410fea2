# The files that SPC hosts, by their path under its address. Each is kept at the same path under raw_data/.
# The checksums are from SPC's published manifest, and apply only to its own address.
hosted:
  lookup: {path: referencedata/lookUp-GB.csv.gz, md5: 04863d409141b6839591f17e0164167c}
  quant: {path: nationaldata-v2/QUANT_RAMP_spc.tar.gz, md5: d46233a1cbc35f1b839a6ee771c7588c}
  registry: {path: nationaldata-v2/businessRegistry.csv.gz, md5: 2ab4284bae1828646baa8b3a648c49aa}
  mobility: {path: nationaldata-v2/timeAtHomeIncreaseCTY.csv.gz, md5: a49a680633c05459abd2e0d84e39d14d}
  diaries: {path: nationaldata-v2/diariesRef.csv.gz, md5: 519af0facb07dbea83b1c340d85d6abb}
  boundaries: {path: nationaldata-v2/GIS/MSOA_2011_Pop20.geojson, md5: 519113f9ef4a83977cd3fc03467d8354}
populations: countydata-v2-1/{country}/{year}/pop_{county}_{year}.csv.gz
population_years: [2012, 2020, 2022, 2032, 2039]
buildings: countydata-v2-1/OSM
# The ONS's pages for its tables of households by residents' ages: <folder>/<number><table>2011census<region>.
household_tables:
  CT1088:
    folder: peoplepopulationandcommunity/populationandmigration/populationestimates/adhocs
    suffix: zip
    pages:
      11552: londoninnerlondon
      11554: northeast
      11555: londonouterlondon
      11557: southeastpart1bracknellforestuatowinchester
      11558: yorkshireandthehumber
      11559: southeastpart2ashfordtoworthing
      11560: eastmidlands
      11561: southwest
      11562: westmidlands
      11563: wales
      11564: eastofengland
      11573: northwestpart1blackburnwithdarwenuatowigan
      11575: northwestpart2burnleytowirral
  CT1089:
    folder: peoplepopulationandcommunity/housing/adhocs
    suffix: xlsx
    pages: {11569: ""}

# SPC's study areas. Each is the set of MSOAs whose AzureRef in lookUp-GB.csv has this value.
study:
  England: [
    bedfordshire, berkshire, bristol, buckinghamshire, cambridgeshire, cheshire, cornwall, cumbria, derbyshire,
    devon, dorset, durham, east-sussex, east-yorkshire-with-hull, essex, gloucestershire, greater-london,
    greater-manchester, hampshire, herefordshire, hertfordshire, isle-of-wight, kent, lancashire, leicestershire,
    lincolnshire, merseyside, norfolk, north-yorkshire, northamptonshire, northumberland, nottinghamshire,
    oxfordshire, rutland, shropshire, somerset, south-yorkshire, staffordshire, suffolk, surrey, tyne-and-wear,
    warwickshire, west-midlands, west-sussex, west-yorkshire, wiltshire, worcestershire]
  Wales: [
    bridgend-and-neath-port-talbot, cardiff-and-vale-of-glamorgan, central-valleys, conwy-and-denbighshire,
    flintshire-and-wrexham, gwent-valleys, gwynedd, isle-of-anglesey, monmouthshire-and-newport, powys,
    south-west-wales, swansea]
  Scotland: [
    argyll-and-west-dunbartonshire, ayrshire, dumfries-and-galloway, edinburgh, fife, forth-valley, greater-glasgow,
    highlands-and-islands, lanarkshire, north-east, renfrewshire-and-inverclyde, tayside,
    the-lothians-and-scottish-borders]

special:
  northwest_transpennine: [greater-manchester, merseyside, west-yorkshire]
  oxford_cambridge_arc: [bedfordshire, buckinghamshire, cambridgeshire, northamptonshire, oxfordshire]

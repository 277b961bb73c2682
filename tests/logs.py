"""Outage logs for tests, in the shapes that Elexon and ENTSO-E publish."""


def remit_message(**changes):
    return {
        "mrid": "48X000000000001A-NGET-RMT-1",
        "revisionNumber": 1,
        "eventStatus": "Inactive",
        "eventStartTime": "2024-05-01T00:00:00Z",
        "eventEndTime": "2024-05-02T00:00:00Z",
        "unavailabilityType": "Unplanned",
        "normalCapacity": 1400,
        "availableCapacity": 700,
        "assetId": "I_IMPORT",
    } | changes


def entsoe_document(
    points=((1, 0),),
    *,
    mrid="one",
    revision=1,
    business="A54",
    status="",
    curve="A03",
    asset="10T-1",
):
    listed = "".join(
        f"<Point><position>{position}</position><quantity>{quantity}</quantity></Point>"
        for position, quantity in points
    )
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<Unavailability_MarketDocument xmlns="urn:iec62325.351:tc57wg16:451-6:outagedocument:3:0">
  <mRID>{mrid}</mRID><revisionNumber>{revision}</revisionNumber><type>A78</type>
  {status and f"<docStatus><value>{status}</value></docStatus>"}
  <TimeSeries>
    <businessType>{business}</businessType><curveType>{curve}</curveType>
    <Asset_RegisteredResource>
      <mRID>{asset}</mRID><name>Cable {asset}</name>
    </Asset_RegisteredResource>
    <Available_Period>
      <timeInterval><start>2024-05-01T00:00Z</start><end>2024-05-02T00:00Z</end></timeInterval>
      <resolution>PT30M</resolution>{listed}
    </Available_Period>
  </TimeSeries>
</Unavailability_MarketDocument>""".encode()

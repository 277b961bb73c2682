"""Ten made-up logs of 2024, as ten operators of a 1,400 MW link might keep them.

Each has its file's name and content, and the equivalent hours that it loses, worked out by hand.
"""

from datetime import date, datetime, time, timedelta

from tests.spreadsheets import xlsx

at = datetime.fromisoformat

LOGS = {
    # Danish, with a date and a time apart, dotted clocks, and work that was called off.
    "danish": (
        "Driftsforstyrrelser 2024.csv",
        "Udetid for forbindelsen;;;;;;\r\n\r\n"
        "Dato fra;Kl.;Dato til;Kl.;Hændelse;Reduktion MW;Bemærkning\r\n"
        "14-02-2024;06.30;14-02-2024;18.30;Fejl;1400;Ventilkøling\r\n"
        "13-05-2024;07.00;17-05-2024;07.00;Planlagt revision;700;\r\n"
        "19-08-2024;07.00;21-08-2024;07.00;Planlagt revision;1400;Aflyst pga. vejr\r\n"
        "25-11-2024;22.00;26-11-2024;04.00;Fejl;700;Relæ\r\n".encode("cp1252"),
        12 + 48 + 3,
    ),
    # A maintenance system's export, with scheduled and actual times, and one job not yet done.
    "work system": (
        "WO_EXPORT.csv",
        b"WONUM,DESCRIPTION,WORKTYPE,STATUS,SCHEDSTART,SCHEDFINISH,ACTSTART,ACTFINISH,MW_IMPACT\n"
        b"1001,Valve hall inspection,PM,CLOSE,2024-04-08 06:00,2024-04-12 06:00,"
        b"2024-04-08 06:00,2024-04-11 06:00,1400\n"
        b"1002,Replace CT,CM,CLOSE,2024-07-01 08:00,2024-07-01 16:00,"
        b"2024-07-01 09:00,2024-07-02 09:00,700\n"
        b"1003,Filter bank,PM,CAN,2024-10-07 06:00,2024-10-09 06:00,,,700\n",
        72 + 12,
    ),
    # A quarterly workbook with a summary in front, and hours in a clock-formatted cell.
    "quarters": (
        "Availability 2024.xlsx",
        xlsx(
            {
                "Summary": [
                    ["Quarter", "Hours lost"],
                    ["Q1", 30],
                    ["Q2", 0],
                    ["Q3", 18],
                    ["Q4", 0],
                ],
                "Q1": [
                    [
                        "Outage start",
                        "Outage end",
                        "Duration",
                        "Planned / Unplanned",
                        "Capacity available (%)",
                    ],
                    [
                        at("2024-01-09 04:00"),
                        at("2024-01-10 10:00"),
                        timedelta(hours=30),
                        "Unplanned",
                        0,
                    ],
                ],
                "Q3": [
                    [
                        "Outage start",
                        "Outage end",
                        "Duration",
                        "Planned / Unplanned",
                        "Capacity available (%)",
                    ],
                    [
                        at("2024-09-16 06:00"),
                        at("2024-09-17 18:00"),
                        timedelta(hours=36),
                        "Planned",
                        50,
                    ],
                ],
            }
        ),
        30 + 18,
    ),
    # An American desk: month first, 12-hour clocks, and NERC's event codes.
    "american": (
        "events.csv",
        b"Event #,Event Type,Start of Event,End of Event,Net Available Capacity,"
        b"Cause Code,Verbal Description\n"
        b"1,U1,3/4/2024 2:00 AM,3/4/2024 11:00 AM,0,3620,Converter transformer trip\n"
        b"2,PO,5/13/2024 7:00 AM,5/18/2024 7:00 AM,0,3690,Annual outage\n"
        b"3,D1,11/2/2024 1:00 PM,11/3/2024 1:00 PM,1050,3631,One fan bank out\n",
        9 + 120 + 6,
    ),
    # Dutch, with a column for each pole that says what it could carry.
    "dutch": (
        "niet-beschikbaarheid.csv",
        b"Van;Tot;Soort;Pool 1 (MW);Pool 2 (MW);Toelichting\n"
        b"15-1-2024 08:00;15-1-2024 20:00;Storing;0;700;Koeling\n"
        b"17-6-2024 06:00;21-6-2024 06:00;Onderhoud;0;0;Jaarlijks\n"
        b"14-10-2024 06:00;15-10-2024 06:00;Onderhoud;700;0;\n",
        6 + 96 + 12,
    ),
    # A shift book, which gives each date once and leaves the ditto cells empty.
    "shift book": (
        "shift book.xlsx",
        xlsx(
            {
                "Book": [
                    ["Date", "From", "To", "Category", "MW lost", "Engineer"],
                    [date(2024, 2, 20), time(3, 15), time(5, 15), "Trip", 1400, "AB"],
                    [None, time(9), time(13), "Trip", 700, "AB"],
                    [date(2024, 8, 14), time(22), time(6), "Planned", 1400, "CD"],
                ]
            }
        ),
        2 + 2 + 8,
    ),
    # A list of events, in which an outage is one row when it begins and another when it ends.
    "events": (
        "scada.tsv",
        b"Timestamp\tEvent\tCapability MW\n"
        b"2024-01-01 00:00:00\tIn service\t1400\n"
        b"2024-03-18 10:00:00\tTrip\t0\n"
        b"2024-03-18 16:00:00\tRestored\t1400\n"
        b"2024-09-23 05:00:00\tPlanned outage\t700\n"
        b"2024-09-25 05:00:00\tRestored\t1400\n",
        6 + 24,
    ),
    # French, by whole days, with the last day included and a count of days to prove it.
    "french": (
        "indisponibilités.csv",
        "N°;Premier jour;Dernier jour;Nb jours;Motif;Puissance indisponible\n"
        "1;15/04/2024;19/04/2024;5;Maintenance programmée;1 400\n"
        "2;22/10/2024;23/10/2024;2;Avarie;700\n".encode("utf-8-sig"),
        120 + 24,
    ),
    # A group's register of two links, with subtotals, and energy lost beside the MW.
    "group": (
        "group register.xlsx",
        xlsx(
            {
                "Register": [
                    [
                        "Interconnector outage register",
                        None,
                        None,
                        None,
                        "Printed",
                        date(2025, 1, 6),
                    ],
                    ["Business unit", "Start", "End", "Type", "MW unavailable", "MWh lost"],
                    [
                        "North Sea Link",
                        at("2024-03-11 06:00"),
                        at("2024-03-12 06:00"),
                        "Planned",
                        700,
                        16800,
                    ],
                    [
                        "North Sea Link",
                        at("2024-12-02 00:00"),
                        at("2024-12-02 09:00"),
                        "Forced",
                        1400,
                        12600,
                    ],
                    ["Subtotal", None, None, None, None, 29400],
                    [
                        "Rowan Link",
                        at("2024-06-03 00:00"),
                        at("2024-06-13 00:00"),
                        "Forced",
                        1000,
                        240000,
                    ],
                    ["Subtotal", None, None, None, None, 240000],
                ]
            }
        ),
        12 + 9,
    ),
    # A trader's paste, with the period in one cell, each direction, and the grid's restrictions.
    "trader": (
        "pasted.txt",
        b"Period\tImport\tExport\tReason\n"
        b"22 Jan 2024 05:00 to 22 Jan 2024 17:00\t0 MW\t0 MW\tUnplanned outage\n"
        b"15 Jul 2024 00:00 to 25 Jul 2024 00:00\t1,400 MW\t1,050 MW\tOnshore grid constraint\n"
        b"18 Nov 2024 06:00 to 20 Nov 2024 06:00\t1,400 MW\t700 MW\tPlanned maintenance\n",
        12 + 24,
    ),
}

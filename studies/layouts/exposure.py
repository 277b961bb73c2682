from studies.layout import Input, Items, Layout, Rows, Section, Upload

LAYOUT: Layout = [
    Section(
        "Load",
        [
            Upload("load", "Load file"),
            Items("load_columns", "Columns", text=True),
            Input("timezone", "Time zone", text=True),
            Input("peak_mw", "Peak", unit="MW"),
        ],
        help="CSV or Excel, by hour or half hour: with timestamps, with Year, Month, Day and "
        "Period, with a settlement date and period, or as one bare column.",
    ),
    Section(
        "Loss of the link",
        [
            Input("supply_mw", "Supply", unit="MW"),
            Input("return_period_years", "Return period", unit="years"),
            Input("repair_days", "Repair time", unit="days"),
        ],
    ),
    Section(
        "Further cases",
        [
            Input("additions.unit_mw", "Standby unit", unit="MW"),
            Input("additions.up_to", "Standby units"),
            Rows(
                "years",
                "Forecast years",
                [
                    Input("year", "Year", text=True),
                    Input("peak_mw", "Peak", unit="MW"),
                    Input("supply_mw", "Supply", unit="MW"),
                ],
                noun="year",
            ),
            Rows(
                "seasons",
                "Seasons",
                [Input("from", "First day", text=True), Input("to", "Last day", text=True)],
                noun="season",
            ),
            Rows(
                "generators",
                "Generators",
                [
                    Input("name", "Name", text=True),
                    Input("mw", "Size", unit="MW"),
                    Input("units", "Units"),
                    Input("forced_outage_rate", "Forced outage rate", is_share=True),
                ],
                noun="generator",
            ),
        ],
        help="All optional.",
    ),
]

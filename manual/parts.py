"""Which part of the manual each page's Help link leads to."""

from django.urls import ResolverMatch, reverse

# By route name, or else by namespace. A part is a file of docs/, with any heading's anchor.
PARTS = {
    "accounts": "accounts.md#administering-people",
    "accounts:audit": "regulators/records.md#the-audit-trail",
    "accounts:accept": "accounts.md#signing-in",
    "accounts:notifications": "accounts.md#email",
    "accounts:profile": "accounts.md#sessions-and-tokens",
    "accounts:receipt": "regulators/records.md#receipts",
    "capfloor": "link-developers/outturn.md",
    "capfloor:add_demand": "link-developers/outturn.md#demand",
    "capfloor:add_log": "link-developers/logs.md",
    "capfloor:check_log": "link-developers/logs.md",
    "capfloor:file_period": "link-developers/outturn.md#filing-a-period",
    "capfloor:period": "link-developers/outturn.md#filing-a-period",
    "capfloor:reading_rules": "link-developers/outturn-method.md#2-each-outages-last-word",
    "capfloor:project": "link-developers/cap-and-floor.md",
    "capfloor:filed_settlement": "link-developers/settlement.md#in-the-site",
    "capfloor:prices": "link-developers/settlement.md#in-the-site",
    "capfloor:regime": "link-developers/settlement.md#in-the-site",
    "capfloor:revenue": "link-developers/settlement.md#in-the-site",
    "capfloor:settlement": "link-developers/settlement.md#in-the-site",
    "capfloor:this_year": "link-developers/outturn.md#this-year-so-far",
    "capfloor:simulation": "link-developers/simulation.md",
    "capfloor:simulations": "link-developers/simulation.md",
    "capfloor:submission": "link-developers/cap-and-floor.md",
    "comparison": "link-developers/options.md#comparing-them",
    "equipment": "regulators/datasets.md",
    "equipment:edit": "regulators/datasets.md#updating-the-data",
    "equipment:grid": "regulators/datasets.md#the-grid",
    "equipment:rate": "regulators/datasets.md#the-rate-calculator",
    "impact": "regulators/datasets.md#updating-the-data",
    "options": "link-developers/options.md",
    "options:operations": "link-developers/simulation.md#operations",
    "originals": "link-developers/originals.md",
    "portfolio": "regulators/portfolio.md",
    "portfolio:register_years": "regulators/portfolio.md#publishing-a-year",
    "projects": "link-developers/designing.md#revisions",
    "projects:editor": "link-developers/designing.md#edit",
    "projects:estimate": "link-developers/designing.md#start",
    "projects:list": "link-developers/designing.md#where-a-project-stands",
    "projects:new": "link-developers/designing.md#start",
    "projects:report": "link-developers/designing.md#read-the-result",
    "projects:result": "link-developers/designing.md#read-the-result",
    "projects:upload": "link-developers/workbook.md#reading-it-back",
    "studies": "analysts/studies/README.md#on-the-web",
    "targets": "regulators/review.md#from-filing-to-a-target",
    "targets:approve": "regulators/review.md#targets-and-terms-in-time",
    "targets:add-response": "regulators/decision.md#a-minded-to-position",
    "targets:amend": "regulators/review.md#targets-and-terms-in-time",
    "targets:case": "regulators/decision.md#the-regulators-own-case",
    "targets:overview": "README.md#finding-your-way",
    "targets:propose": "regulators/decision.md#a-minded-to-position",
    "targets:response": "regulators/decision.md#a-minded-to-position",
    "targets:shared-case": "regulators/decision.md#the-regulators-own-case",
    "targets:filing": "link-developers/filing.md",
    "targets:public": "regulators/review.md#publishing-a-design",
    "targets:register": "regulators/review.md#targets-and-terms-in-time",
    "targets:verify": "regulators/records.md#the-record-and-its-hash",
    "targets:verify-entry": "regulators/records.md#the-record-and-its-hash",
}
# Signing in has routes but no namespace.
PARTS[""] = "accounts.md#signing-in"


def url_of(part: str) -> str:
    file, mark, anchor = part.partition("#")
    return reverse("manual:page", args=[file.removesuffix(".md")]) + mark + anchor


def help_url(route: ResolverMatch | None) -> str:
    """The contents page is for whatever has no part, such as an error."""
    names = (route.view_name, *reversed(route.namespaces or [""])) if route else ()
    part = next((PARTS[name] for name in names if name in PARTS), None)
    return url_of(part) if part else reverse("manual:contents")

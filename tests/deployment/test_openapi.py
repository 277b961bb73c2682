import os

EXAMPLES_AN_OPERATION = os.environ.get("LINKTARGET_FUZZ_ROUNDS", "15")
CHECKS = "not_a_server_error," + ",".join(
    f"{part}_conformance" for part in ("status_code", "content_type", "response_schema")
)


def test_schemathesis_finds_no_fault(installation):
    installation.environment["LINKTARGET_PUBLIC_REQUESTS_A_MINUTE"] = "1000000"
    installation.serve()
    installation.sign_in_as_developer()
    project, _ = installation.save_north_sea_link()
    filing = {"revision": 1, "stage": "final-project-assessment"}
    assert installation.post(f"projects/{project}/submissions", **filing).status_code == 201
    report = installation.run(
        f"schemathesis run {installation.url}/api/v1/openapi.json --seed 1 --checks {CHECKS} "
        f"--max-examples {EXAMPLES_AN_OPERATION} --phases examples,fuzzing "
        "--suppress-health-check all --request-timeout 120 --generation-database none "
        # These would revoke the token that the rest need.
        "--exclude-path /api/v1/tokens/{pk} --exclude-path /api/v1/people/{pk}/access "
        f"--header 'Authorization: {installation.session.headers['Authorization']}'"
    )
    assert "passed" in report
    assert "Traceback" not in installation.log()

"""The store's own suite, which runs on SQLite by default."""
import os
import subprocess


def test_the_store_s_suite_passes_on_postgres(binary, postgres):
    url = postgres.new_database()
    subprocess.run([binary.with_name("test_server"), "--filter", "job_store/*"], check=True,
                   env=os.environ | {"ELASTICA_TEST_DATABASE": url})
    assert postgres.sql(url, "SELECT count(*) > 0 FROM elastica_results") == "t"

import pytest
import support


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=["as built", "without LIBKML"])
def either_kml_driver(request, monkeypatch):
    """Later Debians build GDAL without LIBKML. This hides it from the tools alone."""
    if request.param == "without LIBKML" and support.gdal.GetDriverByName("LIBKML"):
        monkeypatch.setenv("GDAL_SKIP", "LIBKML")

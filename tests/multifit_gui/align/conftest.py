import pytest

from engine.export.csv_file import write_csv


@pytest.fixture
def as_files(tmp_path):
    """Writes tables as CSV files named after them."""

    def write(tables):
        paths = [tmp_path / f"{table.name}.csv" for table in tables]
        for table, path in zip(tables, paths, strict=True):
            write_csv(table, path)
        return paths

    return write


@pytest.fixture
def ntia(reference):
    return reference / "scores" / "ntia-camera-images" / "ntia_camera_images_tidy.csv"

import numpy as np
import pyproj
import pytest
from gis_files import frame_of, line_layer, write_raster
from numpy.testing import assert_allclose
from scipy.interpolate import RegularGridInterpolator

from ductrun.calc.errors import InputError
from ductrun.calc.units import FOOT, US_FOOT
from ductrun.routing.ground.raster import RasterSurface
from ductrun.routing.read.raster import open_grid

PLAIN = frame_of(line_layer([(0, 0), (1, 0)], unit=1.0))


def surface(*paths, frame=PLAIN, z_unit=None):
    return RasterSurface([open_grid(path) for path in paths], frame, z_unit=z_unit)


def levels(ground, *points):
    return ground.level(*np.array(points, dtype=float).T)


@pytest.mark.parametrize("tiled", [False, True])
def test_bilinear_across_blocks_and_tiles(tmp_path, tiled):
    rng = np.random.default_rng(1)
    cells = rng.uniform(0, 50, (600, 600))
    corners = [(100, 290, 600, 600), (0, 0, 100, 290), (100, 0, 600, 290), (0, 290, 100, 600)]
    paths = [
        write_raster(tmp_path / f"{top}-{left}.tif", cells[top:bottom, left:right], (2, 0, 2 * left, 0, -2, -2 * top))
        for top, left, bottom, right in (corners if tiled else [(0, 0, 600, 600)])
    ]
    x, y = rng.uniform(1, 1199, 20_000), -rng.uniform(1, 1199, 20_000)
    expected = RegularGridInterpolator((1 + 2 * np.arange(600), 1 + 2 * np.arange(600)), cells)((-y, x))
    assert_allclose(surface(*paths).level(x, y), expected, atol=1e-9)


def test_the_edge_is_held_for_half_a_cell_and_no_further(tmp_path):
    ground = surface(write_raster(tmp_path / "a.tif", np.array([[1.0, 2], [3, 4]])))
    found = levels(ground, (0, 100), (2, 98), (1, 99.9), (-0.01, 99), (1, 97.99), (np.nan, 0))
    assert_allclose(found, [1, 4, 1.5, np.nan, np.nan, np.nan])


def test_the_gap_between_tiles_has_no_ground(tmp_path):
    paths = [write_raster(tmp_path / f"{x}.tif", np.full((2, 2), x + 1.0), (1, 0, x, 0, -1, 100)) for x in (0, 5, 9.3)]
    found = levels(surface(*paths), (1.9, 99), (2.1, 99), (4.9, 99), (5.1, 99), (9.4, 99))
    assert_allclose(found, [1, np.nan, np.nan, 6, 10.3])


@pytest.mark.parametrize(
    ("hole", "dtype", "declared"),
    [(0, "i2", 0), (255, "u1", 255), (-3.4e38, "f4", -3.4e38), (-88.8, "f4", -88.8)]
    + [(hole, "f4", None) for hole in (np.nan, -9999, -3.4e38, 3.4e38, -32768, 32767)],
)
def test_a_hole_never_leaks_into_a_level(tmp_path, hole, dtype, declared):
    cells = np.full((3, 3), 7, dtype)
    cells[1, 1] = hole
    ground = surface(write_raster(tmp_path / "a.tif", cells, nodata=declared))
    assert_allclose(levels(ground, (0.5, 98.5), (0.6, 98.5), (1.5, 98.5), (2.5, 98.5)), [7, np.nan, np.nan, 7])


def test_scale_offset_and_the_bands_unit(tmp_path):
    path = write_raster(tmp_path / "a.tif", np.full((2, 2), 250, "i2"), scales=0.1, offsets=100, units="ft")
    assert_allclose(levels(surface(path), (1, 99)), 125 * FOOT)
    assert_allclose(levels(surface(path, z_unit=1.0), (1, 99)), 125)


def test_a_rotated_raster(tmp_path):
    row, column = np.mgrid[:20, :20] + 0.5
    x, y = 0.8 * column + 0.6 * row, 0.6 * column - 0.8 * row
    ground = surface(write_raster(tmp_path / "a.tif", 5 + 0.1 * x + 0.2 * y, (0.8, 0.6, 0, 0.6, -0.8, 0)))
    assert_allclose(levels(ground, (14, -2), (10, 3)), [6, 6.6])


def test_a_raster_in_degrees_under_a_route_in_feet(tmp_path):
    frame = frame_of(line_layer([(1_000_000, 200_000), (1_000_100, 200_000)], crs="EPSG:2263"))
    longitude, latitude = pyproj.Transformer.from_crs(2263, 4326, always_xy=True).transform(1_000_000, 200_000)
    transform = (1e-4, 0, longitude - 2e-4, 0, -1e-4, latitude + 1.5e-4)
    path = write_raster(tmp_path / "a.tif", np.arange(16.0).reshape(4, 4), transform, crs="EPSG:4326")
    ground = surface(path, frame=frame)
    assert_allclose(levels(ground, (1_000_000 * US_FOOT, 200_000 * US_FOOT)), 5.5, atol=1e-5)
    assert "metres by assumption" in ground.description


def test_a_raster_with_no_crs_is_in_the_routes_units(tmp_path):
    frame = frame_of(line_layer([(0, 0), (1, 0)], unit=FOOT))
    ground = surface(write_raster(tmp_path / "a.asc", np.full((2, 2), 50, "f4"), driver="AAIGrid"), frame=frame)
    assert_allclose(levels(ground, (FOOT, 99 * FOOT)), 50 * FOOT)
    assert "no CRS" in ground.description and "feet" in ground.description


def test_breaks_are_the_centre_lines_and_the_edges(tmp_path):
    ground = surface(write_raster(tmp_path / "a.tif", np.ones((2, 2))))
    chord, fraction = ground.breaks(*np.array([[-4, 99, 6, 99], [1, 99, 1, 97], [1, 99, 1, 99]], dtype=float).T)
    assert_allclose(np.sort(fraction[chord == 0]), [0.4, 0.45, 0.55, 0.6])
    assert_allclose(np.sort(fraction[chord == 1]), [0.25, 0.5])
    assert 2 not in chord


def virtual(path, tile, size=2):
    path.write_text(
        f'<VRTDataset rasterXSize="{size}" rasterYSize="{size}"><GeoTransform>0,1,0,100,0,-1</GeoTransform>'
        '<VRTRasterBand dataType="Float32" band="1"><NoDataValue>-1</NoDataValue><SimpleSource>'
        f'<SourceFilename relativeToVRT="1">{tile}</SourceFilename><SourceBand>1</SourceBand>'
        '<SrcRect xOff="0" yOff="0" xSize="2" ySize="2"/><DstRect xOff="0" yOff="0" xSize="2" ySize="2"/>'
        "</SimpleSource></VRTRasterBand></VRTDataset>"
    )
    return path


def test_a_raster_far_larger_than_memory(tmp_path):
    write_raster(tmp_path / "a.tif", np.full((2, 2), 7.0))
    ground = surface(virtual(tmp_path / "all.vrt", "a.tif", size=1_000_000))
    assert_allclose(levels(ground, (1, 99), (900_000, -900_000)), [7, np.nan])


def test_a_raster_that_is_written_again_is_read_again(tmp_path):
    for level in (1.0, 2.0):
        assert levels(surface(write_raster(tmp_path / "a.tif", np.full((2, 2), level))), (1, 99)) == level


def test_refusals(tmp_path):
    with pytest.raises(InputError, match=r"gone\.tif is not a file on this computer"):
        open_grid(virtual(tmp_path / "all.vrt", "gone.tif"))
    with pytest.raises(InputError, match="not georeferenced"):
        open_grid(write_raster(tmp_path / "a.tif", np.ones((2, 2)), (1, 0, 0, 0, 1, 0)))

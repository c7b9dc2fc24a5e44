//! Pictures are checked by finding known colours in them.

use radscat_plot::{Animation, ColorScale, FieldMap, LinePlot, Picture, Series, polar_plot};

const VIRIDIS_TOP: [u8; 3] = [253, 231, 37];
const FIRST_CURVE: [u8; 3] = [0, 114, 178];

/// The mean place of the pixels of this colour, in fractions of the picture from its top left.
fn centre_of(picture: &Picture, color: [u8; 3]) -> Option<[f64; 2]> {
    let [width, height] = picture.size();
    let found = picture.pixels().iter().enumerate().filter(|pixel| *pixel.1 == color);
    let (count, x, y) =
        found.fold((0, 0, 0), |(count, x, y), (at, _)| (count + 1, x + at % width, y + at / width));
    (count > 0).then(|| [x as f64 / (count * width) as f64, y as f64 / (count * height) as f64])
}

fn upper_left_is_high() -> Vec<f64> {
    (0..400).map(|index| f64::from(index % 20 < 5 && index / 20 >= 15)).collect()
}

#[test]
fn a_map_has_x_to_the_right_and_y_upwards() {
    let values = upper_left_is_high();
    let map = FieldMap::new(&values, 20, [-1.0, 1.0, -1.0, 1.0], ColorScale::Sequential(0.0, 1.0));
    let [x, y] = centre_of(&map.pixels(300).draw(), VIRIDIS_TOP).unwrap();
    assert!(x < 0.3 && y < 0.3, "{x} {y}");
}

#[test]
fn odd_data_still_gives_a_picture() {
    let cases = [vec![], vec![[1.0, 1.0]], vec![[0.0, f64::NAN], [1.0, -1e308], [2.0, 1e308]]];
    for (points, is_log) in cases.iter().flat_map(|case| [(case, false), (case, true)]) {
        let plot = LinePlot::new("x", "y").logarithmic(is_log, is_log);
        let picture = plot.series(Series::line(points.clone())).draw();
        assert!(centre_of(&picture, [0; 3]).is_some());
        assert!(points.len() != 1 || centre_of(&picture, FIRST_CURVE).is_some());
    }
    let map =
        FieldMap::new(&[f64::NAN; 4], 2, [1e9, 1e9 + 1.0, 0.0, 1e-9], ColorScale::Diverging(0.0));
    assert!(
        centre_of(&map.outlines(&[1.0, 1e9], Some(0.5)).pixels(200).draw(), [160; 3]).is_some()
    );
}

#[test]
fn polar_angles_run_anticlockwise() {
    let lobe = |degrees: f64| [degrees, (-((degrees - 120.0) / 10.0).powi(2)).exp()];
    let points: Vec<_> = (0..360).map(f64::from).map(lobe).collect();
    let [x, y] = centre_of(&polar_plot(&points, [0.0, 1.0], ""), FIRST_CURVE).unwrap();
    assert!(x < 0.45 && y < 0.45, "{x} {y}");
}

#[test]
fn files_decode_to_what_was_drawn() {
    let (values, scale) = (upper_left_is_high(), ColorScale::Sequential(0.0, 1.0));
    let picture = FieldMap::new(&values, 20, [0.0, 2.0, 0.0, 1.0], scale).pixels(200).draw();
    let (mut png, mut gif) = (Vec::new(), Vec::new());
    picture.write_png(&mut png).unwrap();
    let mut decoded = vec![0; 3 * picture.pixels().len()];
    let mut reader = png::Decoder::new(std::io::Cursor::new(png)).read_info().unwrap();
    reader.next_frame(&mut decoded).unwrap();
    assert_eq!(decoded, picture.pixels().as_flattened());

    let mut animation = Animation::new(&mut gif, scale, 0.1);
    (0..3).for_each(|_| animation.push(&picture).unwrap());
    animation.finish().unwrap();
    assert_eq!(gif::Decoder::new(&gif[..]).unwrap().into_iter().flatten().count(), 3);
}

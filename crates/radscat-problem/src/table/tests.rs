use radscat_modes::Complex64 as C;

use super::*;

#[test]
fn numbers_are_read_in_their_usual_spellings() {
    let cases = [
        ("1.0D-3", C::new(1e-3, 0.0)),
        ("−2,5", C::new(-2.5, 0.0)),
        ("１２", C::new(12.0, 0.0)),
        ("1.5+0.1j", C::new(1.5, 0.1)),
        ("1e-3 - 2e-4i", C::new(1e-3, -2e-4)),
        ("(1.5e+00+-2.0e-01j)", C::new(1.5, -0.2)),
        ("-2*I", C::new(0.0, -2.0)),
    ];
    for (text, expected) in cases {
        assert_eq!(parse_number(text), Some(expected), "{text}");
    }
    for text in
        ["", "nan", "inf", "1 5", "1,234.5", "1e999", "i", "1+2", "(1,5)", "(5)", "5%", "1-2-3i"]
    {
        assert_eq!(parse_number(text), None, "{text}");
    }
}

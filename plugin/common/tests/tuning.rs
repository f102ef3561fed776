//! Scala files: the corners of the two formats, their faults, and their place in a session.

use std::fs;

use fastrand::Rng;
use nice_plug::prelude::Params;
use tempfile::TempDir;
use westfold_common::tuning::{File, Part, Tuner};
use westfold_common::{Product, Session};
use westfold_dsp::Tuning;

const TRIAD: &str = "! triad.scl\n!\nA just triad\n 3\n!\n 5/4\n 3/2\n 2/1\n";
const MIDDLE_C_HZ: f64 = 261.626;

fn tuning(files: &[(Part, &str)]) -> Tuning {
    let mut tuner = Tuner::default();
    for &(part, text) in files {
        tuner.set(File::parse(part, "", text).unwrap_or_else(|error| panic!("{text}: {error}")));
    }
    *tuner.tuning()
}

/// [`TRIAD`] under a map, whose lines are given as words.
fn mapped(words: &str) -> Tuning {
    tuning(&[(Part::Scale, TRIAD), (Part::Map, &words.replace(' ', "\n"))])
}

/// The keys from `first` on lie at these ratios to `root_hz`, to 0.01 cent. Zero is silent.
#[track_caller]
fn assert_ratios(tuning: &Tuning, first: u8, root_hz: f64, ratios: &[f64]) {
    for (key, ratio) in (first..=127).zip(ratios) {
        let hz = tuning.pitch(key).map_or(0.0, |pitch| 440.0 * ((pitch - 69.0) / 12.0).exp2());
        let wanted = root_hz * ratio;
        assert!((hz - wanted).abs() <= 5e-6 * wanted, "key {key} is at {hz} Hz, not {wanted}");
    }
}

#[test]
fn without_a_map_a_scale_starts_on_middle_c_and_repeats_at_its_last_note() {
    let ratios = [0.5, 0.625, 0.75, 1.0, 1.25, 1.5, 2.0, 2.5];
    assert_ratios(&tuning(&[(Part::Scale, TRIAD)]), 57, MIDDLE_C_HZ, &ratios);
    let unsorted_tritave = tuning(&[(Part::Scale, "\n3\n2\n3/2\n3")]);
    assert_ratios(&unsorted_tritave, 59, MIDDLE_C_HZ, &[0.5, 1.0, 2.0, 1.5, 3.0, 6.0]);
    assert_ratios(&tuning(&[(Part::Scale, "\n1\n-1200.")]), 59, MIDDLE_C_HZ, &[2.0, 1.0, 0.5]);
}

#[test]
fn a_pitch_can_be_written_in_many_ways() {
    for (line, ratio) in [
        ("1200.", 2.0),
        ("+1200.0 cents", 2.0),
        ("1200.0c", 2.0),
        ("-1200.0", 0.5),
        ("−1200.0", 0.5),
        (".0", 1.0),
        ("5", 5.0),
        ("2 C", 2.0),
        ("3 : the twelfth", 3.0),
        ("10/20", 0.5),
        ("\t5/4   E\\", 1.25),
        ("3 / 2", 1.5),
        ("3/2 701.955", 1.5),
        ("3/2!7.0", 1.5),
        ("30000000000000000000000/20000000000000000000000", 1.5),
    ] {
        let scale = format!("One pitch\n2\n{line}\n2/1");
        assert_ratios(&tuning(&[(Part::Scale, &scale)]), 61, MIDDLE_C_HZ, &[ratio]);
    }
}

#[test]
fn what_lies_around_the_pitches_makes_no_difference() {
    for text in [
        "!\n\n3\n5/4\n3/2\n2",
        "\n3 notes\n5/4\n3/2\n2",
        "12\n3 ! notes\n5/4\n! 4/3\n\n3/2\n2\n\u{1a}",
        "\n! A stray line above\n3 just notes\n3\n5/4\n3/2\n2",
        "Triad\n3\n5/4\n3/2\n2\n\n1999 was the year",
        "Triad\n3\n5/4 ! E♮\n3/2\n2\n! @ABL NOTE_NAMES C E G\n! @ABL REFERENCE_PITCH 3 0 256.0",
    ] {
        assert_eq!(tuning(&[(Part::Scale, text)]), tuning(&[(Part::Scale, TRIAD)]), "{text}");
    }
}

#[test]
fn a_map_places_the_scale_on_the_keys() {
    for (map, ratios) in [
        // Size 0 is linear, whatever the octave's degree and the entries.
        ("0 0 127 60 60 100 7 0 x", [0.75, 1.0, 1.25, 1.5, 2.0, 2.5]),
        ("0 0 127 61 63 150.0 0", [0.625, 0.75, 1.0, 1.25, 1.5, 2.0]),
        // The reference may lie outside the keys that sound.
        ("0 61 63 60 60 100 0", [0.0, 0.0, 1.25, 1.5, 2.0, 0.0]),
        ("4 0 127 60 62 125 3 0 X 1 2", [0.75, 1.0, 0.0, 1.25, 1.5, 2.0]),
        // The silent keys at the end are left out.
        ("4 0 127 60 60 100 3 0 2", [0.0, 1.0, 1.5, 0.0, 0.0, 2.0]),
        // The pattern repeats at a fifth, at two octaves, and at the period.
        ("2 0 127 60 60 100 2 0 1", [1.25 / 1.5, 1.0, 1.25, 1.5, 1.875, 2.25]),
        ("2 0 127 60 60 100 6 0 4", [0.625, 1.0, 2.5, 4.0, 10.0, 16.0]),
        ("2 0 127 60 60 100 0 0 -1", [0.375, 1.0, 0.75, 2.0, 1.5, 4.0]),
    ] {
        println!("{map}");
        assert_ratios(&mapped(map), 59, 100.0, &ratios);
    }
}

#[test]
fn a_map_alone_moves_the_standard_scale() {
    let tuning = tuning(&[(Part::Map, "0\n0\n127\n60\n69 ! A\n432 Hz\n0")]);
    assert_ratios(&tuning, 69, 432.0, &[1.0, (1.0_f64 / 12.0).exp2()]);
}

#[test]
fn a_fault_is_named_with_its_file_and_line() {
    let check = |part, text: &str, line: usize, words: &str| {
        let message = File::parse(part, "odd.x", text).unwrap_err().to_string();
        let start = format!("Could not load \"odd.x\": line {line}, ");
        assert!(message.starts_with(&start) && message.contains(words), "{text}: {message}");
    };
    let pitches = ["fifth", "701,955", "1 200.0", "1.2e3", "700 cents", "7\\12", "3:2", "1.2.3"];
    let ratios = ["3/", "3/2/1", "3/2.0", "1.5/1", "-3/2", "3/0", "0", "inf", &"9".repeat(400)];
    let units = ["700 Cents", "700c", "700 c", "700 ct", "700¢", "3 : 2", "3 ÷ 2", "7 \\ 12"];
    for pitch in pitches.iter().chain(&ratios).chain(&units) {
        check(Part::Scale, &format!("!\nOdd\n2\n{pitch}\n2/1"), 4, "ratio");
    }
    for (text, line, words) in [
        ("", 1, "ends before the description"),
        ("2\n700.0\n2/1", 2, "number of notes"),
        ("Odd\n-1", 2, "number of notes"),
        ("Odd\n0", 2, "without notes"),
        ("Odd\n2000000000\n3/2\n2/1\n", 4, "note 3 of 2000000000"),
        ("Odd\n1\n3/2\n2/1", 4, "more notes than the 1"),
    ] {
        check(Part::Scale, text, line, words);
    }
    for (map, line, words) in [
        ("-1", 1, "size"),
        ("0 0 128", 3, "last key"),
        ("0 70 60", 3, "from 70 to 127"),
        ("0 0 127 60.5", 4, "middle key"),
        ("0 0 127 60 69", 5, "ends before the reference frequency"),
        ("0 0 127 60 69 0 0", 6, "above zero"),
        ("0 0 127 60 69 440,5 0", 6, "like 440.0"),
        ("0 0 127 60 69 1\t000.0 0", 6, "like 440.0"),
        ("0 0 127 60 69 0.44\tkHz 0", 6, "like 440.0"),
        ("2 0 127 60 61 440 3 0 x", 5, "reference key is unmapped"),
        ("2 0 127 60 61 440 3 0", 5, "reference key is unmapped"),
        ("2 0 127 60 60 440 3 0 y", 9, "or x"),
        ("2 0 127 60 60 440 3 0 1 2", 10, "more keys than the 2"),
    ] {
        check(Part::Map, &map.replace(' ', "\n"), line, words);
    }
}

#[test]
fn encodings_and_line_endings_make_no_difference_but_size_does() {
    let folder = TempDir::new().unwrap();
    let open = |bytes: &[u8]| {
        let path = folder.path().join("a.scl");
        fs::write(&path, bytes).unwrap();
        File::open(Part::Scale, &path).map(|file| file.summary()).map_err(|e| e.to_string())
    };
    for ending in ["\n", "\r\n", "\r"] {
        let text = TRIAD.replace("just", "naïve").replace('\n', ending);
        let marked = format!("\u{feff}{text}");
        let latin_1: Vec<u8> = text.chars().map(|c| c as u8).collect();
        for bytes in [
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            ["\u{feff}".as_bytes(), &latin_1].concat(),
            latin_1,
            marked.into_bytes(),
        ] {
            assert_eq!(open(&bytes).unwrap(), "3 notes to the octave. A naïve triad");
        }
    }
    let padded = |size: usize| format!("{TRIAD}{}", "!".repeat(size - TRIAD.len())).into_bytes();
    assert!(open(&padded(1_000_000)).is_ok());
    assert_eq!(open(&padded(1_000_001)).unwrap_err(), "Could not load \"a.scl\": it is over 1 MB.");
    assert!(File::open(Part::Scale, folder.path()).unwrap_err().to_string().contains("not a file"));
}

#[test]
fn a_session_keeps_both_files_and_one_without_them_is_standard() {
    let [saved, loaded] = [(); 2].map(|()| Session::new(Product::Instrument));
    let (plain, mut reader) = (saved.serialize_fields(), loaded.tuner().reader());
    saved.tuner().set(File::parse(Part::Scale, "triad.scl", TRIAD).unwrap());
    saved.tuner().set(File::parse(Part::Map, "a.kbm", "0\n0\n127\n69\n69\n440\n0").unwrap());
    let mut fields = saved.serialize_fields();
    assert_eq!((&*fields["scale_name"], &*fields["scale"]), ("triad.scl", TRIAD));

    loaded.deserialize_fields(&fields);
    assert_eq!(loaded.serialize_fields(), fields);
    assert_ratios(reader.changed().unwrap(), 69, 440.0, &[1.0, 1.25]);
    assert!(reader.changed().is_none());

    fields.insert("map".to_owned(), "torn".to_owned());
    loaded.deserialize_fields(&fields);
    assert_ratios(reader.current(), 60, MIDDLE_C_HZ, &[1.0, 1.25]);
    assert!(loaded.tuner().error.as_ref().unwrap().to_string().contains("a.kbm"));

    loaded.deserialize_fields(&plain);
    assert_eq!(reader.changed(), Some(&Tuning::STANDARD));
    assert!(loaded.tuner().error.is_none());
}

#[test]
fn files_with_random_lines_are_refused_or_give_finite_pitches() {
    let huge = format!("{}.", "9".repeat(308));
    let words = ["0", "1", "2", "-1", "x", "", "!", "3/2", "2147483647", "-2147483648", &huge, "é"];
    let (mut rng, mut tuner, mut taken) = (Rng::with_seed(1), Tuner::default(), 0);
    for _ in 0..4000 {
        let map = "3\n0\n127\n60\n60\n440\n3\n0\n1\n2";
        let (part, text) = [(Part::Scale, TRIAD), (Part::Map, map)][rng.usize(..2)];
        let lines = text.lines().map(|line| match rng.u8(..5) {
            0 => words[rng.usize(..words.len())],
            _ => line,
        });
        if let Ok(file) = File::parse(part, "", &lines.collect::<Vec<_>>().join("\n")) {
            tuner.set(file);
            taken += 1;
            assert!((0..128).filter_map(|key| tuner.tuning().pitch(key)).all(|p| p.abs() <= 300.0));
        }
    }
    assert!(taken > 1000, "{taken}");
}

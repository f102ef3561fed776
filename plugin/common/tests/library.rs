//! Saving and loading presets in a real folder.

use std::fs;
use std::path::Path;

use tempfile::tempdir;
use westfold_common::Product;
use westfold_common::preset::{Entry, Library, factory};
use westfold_dsp::Settings;

fn open(folder: &Path) -> Library {
    Library::new(Product::Effect, Some(folder.to_owned()))
}

fn with_gain(fold_gain: f64) -> Settings {
    Settings { fold_gain, ..Settings::EFFECT }
}

fn count_files(folder: &Path) -> usize {
    fs::read_dir(folder).unwrap().count()
}

#[test]
fn a_saved_preset_is_listed_last_and_loads() {
    let home = tempdir().unwrap();
    let mut library = open(&home.path().join("not/made/yet"));
    let entry = library.save(" Flöte 1.2 ", &with_gain(9.0), false).unwrap();
    assert_eq!((&*entry.name, &*entry.category), ("Flöte 1.2", "User"));
    assert_eq!(library.entries().last(), Some(&entry));
    assert_eq!(library.load(&entry).unwrap().settings, with_gain(9.0));
}

#[test]
fn a_name_in_any_case_is_overwritten_only_when_asked() {
    let home = tempdir().unwrap();
    let mut library = open(home.path());
    let entry = library.save("Mine", &with_gain(1.0), false).unwrap();
    for name in ["Mine", "MINE"] {
        let error = library.save(name, &with_gain(2.0), false).unwrap_err();
        assert!(error.is_exists(), "{error}");
    }
    assert_eq!(library.load(&entry).unwrap().settings, with_gain(1.0));
    assert_eq!(library.save("MINE", &with_gain(3.0), true).unwrap(), entry);
    assert_eq!(library.load(&entry).unwrap().settings, with_gain(3.0));
    assert_eq!(count_files(home.path()), 1);
}

#[test]
fn saving_over_a_preset_keeps_its_metadata() {
    let home = tempdir().unwrap();
    let path = home.path().join("Mine.toml");
    let metadata = "description = 'Warm'\nauthor = \"Zoë\"\ntags = [\n  'bass',\n  'dark',\n]\n";
    fs::write(&path, format!("fold_gain = 1\n{metadata}")).unwrap();
    let mut library = open(home.path());
    for fold_gain in [2.0, 3.0] {
        let entry = library.save("mine", &with_gain(fold_gain), true).unwrap();
        assert_eq!(library.load(&entry).unwrap().settings, with_gain(fold_gain));
        assert_eq!(entry.description(), "Warm");
        assert!(fs::read_to_string(&path).unwrap().contains(metadata));
    }
}

#[test]
fn a_bad_name_writes_nothing_anywhere() {
    let home = tempdir().unwrap();
    let mut library = open(&home.path().join("presets"));
    let absolute = home.path().join("outside");
    for name in ["../outside", absolute.to_str().unwrap(), " ", "nul"] {
        let error = library.save(name, &Settings::EFFECT, true).unwrap_err();
        assert!(!error.is_exists(), "{name}");
    }
    assert_eq!(count_files(home.path()), 0);
}

#[test]
fn a_failed_save_leaves_no_litter() {
    let home = tempdir().unwrap();
    fs::create_dir(home.path().join("Taken.toml")).unwrap();
    let saved = open(home.path()).save("Taken", &Settings::EFFECT, true);
    assert!(saved.unwrap_err().to_string().contains("Taken.toml"));
    assert_eq!(count_files(home.path()), 1);
}

#[test]
fn broken_files_are_listed_and_explain_themselves() {
    let home = tempdir().unwrap();
    let huge = format!("mix = 1\n#{}", " ".repeat(1_000_000));
    let cases = [
        ("a.toml", huge.as_str(), "over 1 MB"),
        ("B.TOML", "format = 7", "newer"),
        ("c.toml", "mix =", "line 1"),
    ];
    for (file, text, _) in cases.into_iter().chain([("._a.toml", "", ""), ("a.txt", "", "")]) {
        fs::write(home.path().join(file), text).unwrap();
    }
    let library = open(home.path());
    let own = &library.entries()[factory(Product::Effect).len()..];
    assert_eq!(own.len(), cases.len());
    for (entry, (file, _, cause)) in own.iter().zip(cases) {
        let message = library.load(entry).unwrap_err().to_string();
        assert!(message.contains(file) && message.contains(cause), "{message}");
    }
}

#[test]
fn without_a_folder_only_saving_fails() {
    let mut library = Library::new(Product::Effect, None);
    assert!(library.save("Mine", &Settings::EFFECT, true).is_err());
    assert_eq!(library.entries().len(), factory(Product::Effect).len());
    for entry in library.entries() {
        assert_eq!(library.load(entry).unwrap().name, entry.name);
    }
}

fn put(root: &Path, files: &[&str]) {
    for file in files {
        let path = root.join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, "fold_gain = 3").unwrap();
    }
}

fn own(library: &Library) -> Vec<String> {
    let own = library.entries().iter().filter(|entry| entry.path().is_some());
    own.map(|entry| format!("{}: {}", entry.category, entry.name)).collect()
}

#[test]
fn subfolders_are_categories_and_numbers_sort_by_value() {
    let home = tempdir().unwrap();
    put(home.path(), &["Lead 10.toml", "lead 2.toml.TXT", "Lead 10.toml.txt", "notes.pdf"]);
    put(home.path(), &["Set 10/a.toml", "Set 2 b/a.toml", "Set 2/Deep/a.toml", ".git/a.toml"]);
    let library = open(home.path());
    let top = ["User: lead 2", "User: Lead 10", "User: Lead 10.toml.txt"];
    let below = ["User/Set 2/Deep: a", "User/Set 2 b: a", "User/Set 10: a"];
    assert_eq!(own(&library), [top, below].concat());
    assert!(library.entries().iter().all(|entry| library.load(entry).is_ok()));
    assert_eq!(library.left_out(), ["\"notes.pdf\" is not a .toml file"]);
}

#[test]
fn a_tree_that_is_too_deep_is_reported() {
    let home = tempdir().unwrap();
    put(home.path(), &["1/2/3/4/5/6/7/8/a.toml", "1/2/3/4/5/6/7/8/9/b.toml"]);
    let mut library = open(home.path());
    assert_eq!(own(&library), ["User/1/2/3/4/5/6/7/8: a"]);
    assert_eq!(library.left_out(), ["\"9\" is more than 8 folders deep"]);
    assert!(library.save_in("1/2/3/4/5/6/7/8/9", "c", &Settings::EFFECT, false).is_err());
}

#[cfg(unix)]
#[test]
fn links_are_followed_but_loops_are_not() {
    let home = tempdir().unwrap();
    put(home.path(), &["root/Real/a.toml", "pack/b.toml", "outside.toml"]);
    let links = [("Real/up", ".."), ("Home", ".."), ("Alias", "Real"), ("Pack", "../pack")];
    for (link, target) in links.into_iter().chain([("self.toml", "self.toml")]) {
        std::os::unix::fs::symlink(target, home.path().join("root").join(link)).unwrap();
    }
    let library = open(&home.path().join("root"));
    assert_eq!(own(&library), ["User/Pack: b", "User/Real: a"]);
    assert_eq!(library.left_out(), ["\"self.toml\" is a link that leads nowhere"]);
}

#[test]
fn saving_into_a_category_reuses_its_folder_and_stays_inside() {
    let home = tempdir().unwrap();
    let mut library = open(&home.path().join("presets"));
    for (subfolder, name) in [("Bass/Deep", "a"), (" bass / DEEP/", "b"), ("", "a")] {
        library.save_in(subfolder, name, &Settings::EFFECT, false).unwrap();
    }
    for subfolder in ["..", "Bass/../..", r"..\a", ".hidden", "New/nul"] {
        assert!(library.save_in(subfolder, "c", &Settings::EFFECT, true).is_err(), "{subfolder}");
    }
    assert_eq!(own(&library), ["User: a", "User/Bass/Deep: a", "User/Bass/Deep: b"]);
    assert_eq!((count_files(home.path()), count_files(&home.path().join("presets"))), (1, 2));
}

#[test]
fn a_key_tells_namesakes_apart_and_a_bare_name_still_opens() {
    let home = tempdir().unwrap();
    let (mut library, preset) = (open(home.path()), &factory(Product::Effect)[0]);
    let (built_in, sound, edited) = (library.entries()[0].clone(), with_gain(1.0), with_gain(2.0));
    let twin = library.save(&preset.name, &sound, false).unwrap();
    let mine = library.save("Mine", &sound, false).unwrap();
    assert_eq!(Entry::name_in(twin.key()), preset.name);
    assert_eq!(library.find(twin.key(), &preset.settings), Some(&twin));
    assert_eq!(library.find(built_in.key(), &edited), Some(&built_in));
    assert_eq!(library.find(&preset.name, &sound), Some(&twin));
    assert_eq!(library.find("Mine", &edited), Some(&mine));
    assert_eq!(library.find("Gone", &sound), None);
}

#[test]
fn renaming_changes_case_moves_and_never_replaces() {
    let home = tempdir().unwrap();
    let mut library = open(home.path());
    let entry = library.save("mine", &with_gain(1.0), false).unwrap();
    library.save("Other", &with_gain(2.0), false).unwrap();
    library.set_favourite(&entry, true).unwrap();
    assert!(library.rename(&entry, "", "OTHER").unwrap_err().is_exists());
    assert!(library.rename(&entry, "", "../out").is_err());
    let entry = library.rename(&entry, "", "Mine").unwrap();
    assert_eq!(own(&library), ["User: Mine", "User: Other"]);
    let entry = library.rename(&entry, "Bass", "Other").unwrap();
    assert_eq!(library.load(&entry).unwrap().settings, with_gain(1.0));
    assert!(open(home.path()).is_favourite(&entry));

    library.delete(&entry).unwrap();
    assert_eq!(own(&library), ["User: Other"]);
    assert!(!open(home.path()).is_favourite(&entry));
    let built_in = library.entries()[0].clone();
    assert!(library.delete(&built_in).is_err() && library.rename(&built_in, "", "a").is_err());
}

/// Which of these pairs are one name depends on the file system.
#[test]
fn no_spelling_of_a_name_replaces_a_preset_unasked() {
    for (old, new) in [("Fl\u{f6}te", "Flo\u{308}te"), ("ς", "σ"), ("µ", "μ"), ("Maß", "Mass")]
    {
        let home = tempdir().unwrap();
        let mut library = open(home.path());
        let kept = library.save_in(old, old, &with_gain(1.0), false).unwrap();
        let is_same = home.path().join(new).exists();
        let other = library.save("Other", &with_gain(2.0), false).unwrap();
        let renamed = library.rename(&other, old, new);
        assert_eq!(renamed.is_err_and(|error| error.is_exists()), is_same, "{new}");
        assert!(library.save_in(old, new, &with_gain(3.0), false).unwrap_err().is_exists());
        assert_eq!(library.load(&kept).unwrap().settings, with_gain(1.0), "{new}");

        let saved = library.save_in(new, new, &with_gain(4.0), true).unwrap();
        assert!(library.entries().contains(&saved), "{new}");
        assert_eq!(saved == kept, is_same, "{new}");
    }
}

/// No preset of this name is listed, so only the file system knows that it is taken.
#[cfg(unix)]
#[test]
fn a_link_to_a_preset_on_an_absent_drive_is_not_replaced() {
    let home = tempdir().unwrap();
    let link = home.path().join("Away.toml");
    std::os::unix::fs::symlink("absent/Away.toml", &link).unwrap();
    let mut library = open(home.path());
    let entry = library.save("Mine", &with_gain(1.0), false).unwrap();
    assert!(library.rename(&entry, "", "Away").unwrap_err().is_exists());
    assert!(library.save("Away", &with_gain(2.0), false).unwrap_err().is_exists());
    assert!(link.is_symlink());
    assert_eq!(own(&library), ["User: Mine"]);
    assert_eq!(library.load(&entry).unwrap().settings, with_gain(1.0));
}

#[test]
fn a_star_is_saved_while_an_older_westfold_holds_its_lock() {
    let home = tempdir().unwrap();
    let entries = open(home.path()).entries()[..3].to_vec();
    let list = format!("{}\n{}\n", entries[0].key(), entries[1].key());
    fs::write(home.path().join(".favourites"), list).unwrap();
    let lock = fs::File::create(home.path().join(".favourites.lock")).unwrap();
    lock.lock().unwrap();

    let (mut one, mut other) = (open(home.path()), open(home.path()));
    one.set_favourite(&entries[2], true).unwrap();
    other.set_favourite(&entries[0], false).unwrap();
    for library in [other, open(home.path())] {
        let stars: Vec<_> = entries.iter().map(|entry| library.is_favourite(entry)).collect();
        assert_eq!(stars, [false, true, true]);
    }
}

#[test]
fn instances_that_star_at_once_lose_nothing() {
    let home = tempdir().unwrap();
    std::thread::scope(|scope| {
        for place in 0..4 {
            let mut library = open(home.path());
            let entry = library.entries()[place].clone();
            scope.spawn(move || library.set_favourite(&entry, true).unwrap());
        }
    });
    let library = open(home.path());
    let starred = library.entries().iter().filter(|entry| library.is_favourite(entry));
    assert_eq!((starred.count(), library.left_out().len()), (4, 0));
}

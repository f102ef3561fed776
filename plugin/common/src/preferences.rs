//! What the editor remembers for new instances: a small text file for each plugin, beside the
//! presets. Nothing depends on it, so one that cannot be read or written is passed over.

use std::path::PathBuf;

use crate::preset::{Library, write_whole};
use crate::{Product, text};

pub struct Preferences(Option<PathBuf>);

impl Preferences {
    /// The user's own.
    pub fn of(product: Product) -> Self {
        let presets = Library::default_folder(product);
        Self(
            presets
                .map(|folder| folder.with_file_name(format!("{} preferences.txt", product.name()))),
        )
    }

    /// The window's size that the user last chose, in points.
    pub fn size(&self) -> Option<[u16; 2]> {
        let text = text::read(self.0.as_ref()?).ok()?;
        text.lines().find_map(|line| {
            read_size(line.trim().strip_prefix("size")?.trim_start().strip_prefix('=')?)
        })
    }

    pub fn set_size(&self, [width, height]: [u16; 2]) {
        // Replacing a file takes no notice of its own permissions.
        let is_locked =
            |path: &PathBuf| path.metadata().is_ok_and(|it| it.permissions().readonly());
        if let Some(path) = self.0.as_ref().filter(|path| !is_locked(path)) {
            _ = write_whole(path, &format!("size = {width}x{height}\n"), true);
        }
    }
}

/// Such as `1200x780`.
pub(crate) fn read_size(text: &str) -> Option<[u16; 2]> {
    let (width, height) = text.split_once('x')?;
    Some([width.trim().parse().ok()?, height.trim().parse().ok()?])
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_size_is_kept_and_a_missing_damaged_or_locked_file_does_no_harm() {
        let home = tempfile::tempdir().unwrap();
        let path = home.path().join("new/preferences.txt");
        let preferences = Preferences(Some(path.clone()));
        assert_eq!(preferences.size(), None);
        for damage in [&b""[..], b"size = 12", b"size = 1e9x-3", b"\0\xff\0\0"] {
            preferences.set_size([960, 624]);
            assert_eq!(preferences.size(), Some([960, 624]));
            fs::write(&path, damage).unwrap();
            assert_eq!(preferences.size(), None);
        }

        fs::write(&path, "\u{feff}# Mine\r\nsize=1500 x 975\r\n").unwrap();
        let mut permissions = path.metadata().unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();
        preferences.set_size([960, 624]);
        assert_eq!(preferences.size(), Some([1500, 975]));

        let folder = Preferences(Some(home.path().to_owned()));
        folder.set_size([960, 624]);
        assert_eq!(folder.size(), None);
    }
}

//! The scale and map in use: kept in the session, and passed to the audio thread.

use std::collections::BTreeMap;
use std::path::PathBuf;

use westfold_dsp::Tuning;

use super::{Contents, Error, File, Map, Part, Scale};

/// The session's fields for the name and the text of each [`Part`]. Frozen.
const FIELDS: [[&str; 2]; 2] = [["scale_name", "scale"], ["map_name", "map"]];

#[derive(Default)]
pub struct Tuner {
    /// By [`Part`].
    files: [Option<File>; 2],
    tuning: Tuning,
    readers: Vec<triple_buffer::Input<Tuning>>,
    /// Why the last file was refused, until the tuning next changes.
    pub error: Option<Error>,
    /// Where the editor last looked for files. It outlives a window, but is not saved.
    pub folder: Option<PathBuf>,
}

impl Tuner {
    pub fn file(&self, part: Part) -> Option<&File> {
        self.files[part as usize].as_ref()
    }

    pub fn tuning(&self) -> &Tuning {
        &self.tuning
    }

    pub fn set(&mut self, file: File) {
        let part = file.part();
        self.files[part as usize] = Some(file);
        self.retune();
    }

    /// Goes back to the standard for these parts.
    pub fn clear(&mut self, parts: &[Part]) {
        parts.iter().for_each(|&part| self.files[part as usize] = None);
        self.retune();
    }

    /// A reader that follows every later change.
    pub fn reader(&mut self) -> TuningReader {
        let (input, output) = triple_buffer::triple_buffer(&self.tuning);
        self.readers.push(input);
        TuningReader(output)
    }

    fn retune(&mut self) {
        let (mut scale, mut map) = (&Scale::standard(), &Map::standard());
        for file in self.files.iter().flatten() {
            match &file.contents {
                Contents::Scale(own) => scale = own,
                Contents::Map(own) => map = own,
            }
        }
        // Worked out through hertz, the standard pitches would be off in their last bits.
        let is_standard = self.files.iter().all(Option::is_none);
        self.tuning = if is_standard { Tuning::STANDARD } else { map.tuning(scale) };
        self.readers.iter_mut().for_each(|reader| reader.write(self.tuning));
        self.error = None;
    }

    /// The files, as a session holds them.
    pub fn fields(&self) -> BTreeMap<String, String> {
        let fields = self.files.iter().flatten().flat_map(|file| {
            let [name, text] = FIELDS[file.part() as usize].map(str::to_owned);
            [(name, file.name.clone()), (text, file.text.clone())]
        });
        fields.collect()
    }

    /// A part that is missing or damaged goes back to the standard.
    pub(crate) fn restore(&mut self, fields: &BTreeMap<String, String>) {
        let mut error = None;
        self.files = Part::ALL.map(|part| {
            let [name, text] = FIELDS[part as usize].map(|key| fields.get(key));
            let file = File::parse(part, name.map_or("Untitled", String::as_str), text?);
            file.map_err(|fault| error = Some(fault)).ok()
        });
        self.retune();
        self.error = error;
    }
}

/// The audio thread's end of a [`Tuner`]. It never locks or allocates.
pub struct TuningReader(triple_buffer::Output<Tuning>);

impl TuningReader {
    /// The tuning, if it has changed since it was last read.
    pub fn changed(&mut self) -> Option<&Tuning> {
        self.0.updated().then(|| self.0.read())
    }

    pub fn current(&mut self) -> &Tuning {
        self.0.read()
    }
}

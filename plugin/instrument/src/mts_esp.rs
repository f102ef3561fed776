//! A client of MTS-ESP, by which one plugin, the master, tunes all the others.
//!
//! They meet in `libMTS`, a shared library that the user installs. Its interface is given at
//! <https://github.com/ODDSound/MTS-ESP>.

#![allow(unsafe_code)] // Every call is into a foreign library.

use std::env;
use std::ffi::c_char;
use std::path::PathBuf;
use std::ptr::NonNull;

use libloading::Library;

/// The environment variable that names a library to load in place of the installed one.
const LIBRARY_VARIABLE: &str = "WESTFOLD_MTS_LIBRARY";
/// Asks about a key on no MIDI channel in particular.
const ANY_CHANNEL: i8 = -1;

/// The frequency of each MIDI key, in hertz. A master may put any value here, NaN included.
pub type Frequencies = [f64; 128];

type Register = unsafe extern "C" fn();
type Deregister = unsafe extern "C" fn();
type HasMaster = unsafe extern "C" fn() -> bool;
type GetTuningTable = unsafe extern "C" fn() -> *mut f64;
type ShouldFilterNote = unsafe extern "C" fn(key: c_char, channel: i8) -> bool;

/// Registered with the library for as long as it lives. Make and drop it off the audio thread. Its
/// other methods are meant for that thread.
pub struct Client {
    deregister: Deregister,
    has_master: HasMaster,
    should_filter_note: ShouldFilterNote,
    /// The first of the library's [`Frequencies`], which the master writes from its own thread.
    table: NonNull<f64>,
    /// Keeps the pointers above valid.
    _library: Library,
}

// SAFETY: the table is only read, and the library may be called from any thread.
unsafe impl Send for Client {}

impl Client {
    /// `None` if the library is missing, or lacks anything that a client needs.
    pub fn register() -> Option<Self> {
        // SAFETY: the file is the user's libMTS, and the types are those of its interface. Its
        // table stays in one place for as long as it is loaded.
        unsafe {
            let library = Library::new(library_path()?).ok()?;
            let register: Register = *library.get(b"MTS_RegisterClient").ok()?;
            let deregister: Deregister = *library.get(b"MTS_DeregisterClient").ok()?;
            let has_master: HasMaster = *library.get(b"MTS_HasMaster").ok()?;
            let get_table: GetTuningTable = *library.get(b"MTS_GetTuningTable").ok()?;
            let should_filter_note: ShouldFilterNote =
                *library.get(b"MTS_ShouldFilterNote").ok()?;
            let table = NonNull::new(get_table()).filter(|table| table.is_aligned())?;
            register();
            Some(Self { deregister, has_master, should_filter_note, table, _library: library })
        }
    }

    /// The master's tuning, or `None` if there is no master.
    ///
    /// The interface has no lock, so a table read during a change may be part old and part new. The
    /// next read puts that right.
    pub fn master_frequencies(&self) -> Option<Frequencies> {
        // SAFETY: the library is loaded.
        let has_master = unsafe { (self.has_master)() };
        // SAFETY: the table is aligned and has an entry for each key. The read is volatile because
        // the master, perhaps in another process, changes it unannounced.
        let read = |key| unsafe { self.table.add(key).read_volatile() };
        has_master.then(|| std::array::from_fn(read))
    }

    /// Whether the master has left `key` out of its scale.
    pub fn is_filtered(&self, key: u8) -> bool {
        let is_midi_key = key < 128;
        // SAFETY: the library is loaded, and is asked only about keys that it has.
        is_midi_key && unsafe { (self.should_filter_note)(key as c_char, ANY_CHANNEL) }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        // SAFETY: the library is unloaded only after this, with the fields.
        unsafe { (self.deregister)() }
    }
}

/// Where ODDSound's installers put the library, unless [`LIBRARY_VARIABLE`] names another.
fn library_path() -> Option<PathBuf> {
    if let Some(path) = env::var_os(LIBRARY_VARIABLE).filter(|path| !path.is_empty()) {
        Some(path.into())
    } else if cfg!(windows) {
        let common_files = PathBuf::from(env::var_os("CommonProgramFiles")?);
        Some(common_files.join(r"MTS-ESP\LIBMTS.dll"))
    } else if cfg!(target_os = "macos") {
        Some("/Library/Application Support/MTS-ESP/libMTS.dylib".into())
    } else {
        Some("/usr/local/lib/libMTS.so".into())
    }
}

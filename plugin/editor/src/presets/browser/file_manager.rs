//! Shows a folder in the system's file manager, from a thread. Windows's shell sets up COM on the
//! thread that calls it, and may run that thread's messages while it waits.

use std::path::Path;
use std::thread::{self, JoinHandle};
use std::{fs, io};

/// Errors are in words for the user.
#[derive(Default)]
pub struct FileManager {
    opening: Option<JoinHandle<Result<(), String>>>,
}

impl FileManager {
    /// Makes the folder if need be. Does nothing while the last request is under way.
    pub fn show(&mut self, folder: Option<&Path>) -> Result<(), String> {
        let folder = folder.ok_or("This account has no data folder.")?;
        if self.opening.is_none() {
            let owned = folder.to_owned();
            let thread = thread::Builder::new().spawn(move || {
                let opened = fs::create_dir_all(&owned).and_then(|()| open::that_detached(&owned));
                opened.map_err(|error| explain(&owned, &error))
            });
            self.opening = Some(thread.map_err(|error| explain(folder, &error))?);
        }
        Ok(())
    }

    /// Returns why the folder did not open, once that is known.
    pub fn poll(&mut self, context: &egui::Context) -> Option<String> {
        if self.opening.is_some() {
            context.request_repaint();
        }
        self.opening.take_if(|thread| thread.is_finished())?.join().ok()?.err()
    }
}

impl Drop for FileManager {
    /// The host may unload the plugin next, so no thread may be left running its code.
    fn drop(&mut self) {
        _ = self.opening.take().map(JoinHandle::join);
    }
}

fn explain(folder: &Path, error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => {
            format!("No file manager was found to show {}", folder.display())
        }
        _ => format!("Could not open {}: {error}.", folder.display()),
    }
}

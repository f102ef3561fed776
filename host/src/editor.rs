//! A plugin's editor, inside an X11 or Win32 window of the caller's.

use std::sync::atomic::Ordering::SeqCst;

use anyhow::{Context, Result};
use clack_extensions::gui::{GuiApiType, GuiConfiguration, PluginGui, Window};
use clack_host::prelude::EventBuffer;

use crate::Plugin;

impl Plugin {
    /// Opens and shows the editor. With a `scale`, the host suggests that many pixels per point.
    pub fn open_editor(&mut self, parent: u32, scale: Option<f64>) -> Result<()> {
        let gui: PluginGui = self.extension()?;
        self.rules().has_editor.store(true, SeqCst);
        let handle = self.instance.plugin_handle();
        let parent = match cfg!(windows) {
            // A window's handle has 32 bits, which are extended with their sign.
            true => Window::from_generic_ptr(GuiApiType::WIN32, parent as i32 as isize as _),
            false => Window::from_x11_handle(parent.into()),
        };
        gui.create(&handle, GuiConfiguration { api_type: parent.api_type(), is_floating: false })?;
        if let Some(scale) = scale {
            gui.set_scale(&handle, scale)?;
        }
        #[expect(unsafe_code, reason = "A window is only a number, which the system checks")]
        unsafe {
            gui.set_parent(&handle, parent)?;
        }
        Ok(gui.show(&handle)?)
    }

    /// In pixels.
    pub fn editor_size(&mut self) -> Result<[u32; 2]> {
        let gui: PluginGui = self.extension()?;
        let size = gui.get_size(&self.instance.plugin_handle()).context("it has no size")?;
        Ok([size.width, size.height])
    }

    /// Does the editor's main-thread work, and returns any size that it has newly asked for.
    pub fn serve_editor(&mut self) -> Option<[u32; 2]> {
        self.run_callbacks();
        if self.answers_flushes && self.requests().flush.swap(false, SeqCst) {
            self.flush(&EventBuffer::new()).expect("a plugin that asks for a flush can take one");
        }
        self.requests().editor_size.lock().unwrap().take().map(|size| [size.width, size.height])
    }

    /// Whether the plugin has said that its editor is gone, since this was last asked.
    pub fn editor_was_lost(&mut self) -> bool {
        self.requests().editor_lost.swap(false, SeqCst)
    }

    pub fn close_editor(&mut self) -> Result<()> {
        let gui: PluginGui = self.extension()?;
        let handle = self.instance.plugin_handle();
        gui.hide(&handle)?;
        gui.destroy(&handle);
        self.rules().has_editor.store(false, SeqCst);
        Ok(())
    }
}

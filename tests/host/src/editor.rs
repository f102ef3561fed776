//! A plugin's editor, inside an X11 window of the caller's.

use anyhow::{Context, Result};
use clack_extensions::gui::{GuiApiType, GuiConfiguration, PluginGui, Window};

use crate::Plugin;

impl Plugin {
    /// Opens and shows the editor. With a `scale`, the host suggests that many pixels per point.
    pub fn open_editor(&mut self, parent: u32, scale: Option<f64>) -> Result<()> {
        let gui: PluginGui = self.extension()?;
        let handle = self.instance.plugin_handle();
        gui.create(&handle, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false })?;
        if let Some(scale) = scale {
            gui.set_scale(&handle, scale)?;
        }
        #[expect(unsafe_code, reason = "An X11 window is only a number, which the server checks")]
        unsafe {
            gui.set_parent(&handle, Window::from_x11_handle(parent.into()))?;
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
        self.requests().editor_size.lock().unwrap().take().map(|size| [size.width, size.height])
    }

    pub fn close_editor(&mut self) -> Result<()> {
        let gui: PluginGui = self.extension()?;
        let handle = self.instance.plugin_handle();
        gui.hide(&handle)?;
        gui.destroy(&handle);
        Ok(())
    }
}

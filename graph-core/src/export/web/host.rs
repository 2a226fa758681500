//! What the web targets take from the application, which has the image decoders and the renderer.

use std::collections::BTreeSet;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::{ColorSpace, ImageOpacity, Material};

/// The application's part in a web export.
#[derive(Clone)]
pub struct WebHost {
    /// The material's name, for people.
    pub title: String,
    /// The mesh that a page opens with, by name or path.
    pub mesh: Option<PathBuf>,
    /// The sky that a page opens with, by name or path.
    pub environment: Option<PathBuf>,
    /// Reads an image file. The error says what is wrong with it.
    pub image: fn(&Path, ColorSpace, ImageOpacity) -> Result<WebImage, String>,
    /// Gathers what a page puts around a material.
    pub stage: fn(&Self, &Material) -> Result<WebStage, String>,
}

/// An image in a form that a browser can read. `shared/images.js` has the details.
#[derive(Clone, Debug, Serialize)]
pub struct WebImage {
    /// `file`, `uint16` or `float32`.
    pub encoding: &'static str,
    /// The width and height, unless it is a `file`.
    pub size: Option<[u32; 2]>,
    /// The bytes, in base64.
    pub data: String,
    /// The smaller levels of an image that holds opacity. The browser makes those of any other.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mipmaps: Option<Vec<Self>>,
}

/// Everything that a page has besides the material: a renderer, with its meshes, skies and shaders.
#[derive(Clone, Debug)]
pub struct WebStage {
    /// HTML, with places for `{{title}}`, `{{style}}`, `{{data}}` and `{{script}}`.
    pub template: &'static str,
    /// CSS.
    pub style: &'static str,
    /// JavaScript modules, each after those that it uses as it loads. They may import from `shared/`.
    pub modules: Vec<String>,
    /// What those modules read as the `stage` of the page's data.
    pub json: serde_json::Value,
    /// Each attribute that any of the meshes has.
    pub attributes: BTreeSet<String>,
}

impl WebHost {
    /// All but the functions, whose addresses differ from run to run.
    fn choices(&self) -> (&str, &Option<PathBuf>, &Option<PathBuf>) {
        (&self.title, &self.mesh, &self.environment)
    }
}

impl fmt::Debug for WebHost {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("WebHost").field(&self.choices()).finish()
    }
}

impl PartialEq for WebHost {
    fn eq(&self, other: &Self) -> bool {
        self.choices() == other.choices()
    }
}

impl Hash for WebHost {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.choices().hash(state);
    }
}

//! What only the editor draws: previews of one model or material, and guides over the scene. No player has any of it.

mod displacement;
mod material;
mod model;
mod outline;
mod overlay;
mod shapes;

pub use displacement::{Displacing, displaced_heights_m};
pub use material::{MaterialPreview, Rendering, Showing};
pub use model::{Edges, ModelPreview, PreviewMesh, Staging};
pub use outline::{Outline, Placed};
pub use overlay::{GroundGuides, Guides, Overlay, Wireframe};
pub use shapes::{Blank, RgbaView, displace};

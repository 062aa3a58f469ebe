//! Arrays of numbers, of any type, strided or sparse.

use gltf_json::accessor::ComponentType;
use gltf_json::buffer::View;
use gltf_json::validation::{Checked as Known, USize64};
use gltf_json::{Accessor, Index};

use super::container::Container;
use super::{Checked, entry};
use crate::Mesh;

/// How the elements of an array are stored.
#[derive(Clone, Copy)]
struct Layout {
    component: ComponentType,
    components: usize,
    normalised: bool,
}

impl Container<'_> {
    /// The first `N` numbers of each element. All are finite.
    pub(super) fn read<const N: usize>(&self, index: Index<Accessor>) -> Checked<Vec<[f64; N]>> {
        let accessor = entry(&self.root.accessors, "accessors", index)?;
        self.read_accessor(accessor).map_err(|fault| format!("accessors[{index}]: {fault}"))
    }

    fn read_accessor<const N: usize>(&self, accessor: &Accessor) -> Checked<Vec<[f64; N]>> {
        let (Known::Valid(component), Known::Valid(kind)) =
            (accessor.component_type, accessor.type_)
        else {
            return Err("its type or componentType is not one of glTF's".into());
        };
        let layout = Layout {
            component: component.0,
            components: kind.multiplicity(),
            normalised: accessor.normalized,
        };
        if layout.components < N {
            return Err(format!("its elements need {N} numbers, and have {}", layout.components));
        }
        let count = accessor.count.0 as usize;
        if count > 3 * Mesh::MOST_TRIANGLES {
            return Err(Mesh::TOO_MANY.into());
        }
        let offset = accessor.byte_offset.unwrap_or_default();
        let mut elements = match accessor.buffer_view {
            Some(view) => self.read_view(view, offset, count, layout)?,
            None => vec![[0.0; N]; count],
        };

        if let Some(sparse) = &accessor.sparse {
            let Known::Valid(component) = sparse.indices.component_type else {
                return Err("the componentType of its sparse indices is not one of glTF's".into());
            };
            let (changed, plain) = (
                sparse.count.0 as usize,
                Layout { component: component.0, components: 1, normalised: false },
            );
            let places = self.read_view(
                sparse.indices.buffer_view,
                sparse.indices.byte_offset,
                changed,
                plain,
            )?;
            let values = self.read_view(
                sparse.values.buffer_view,
                sparse.values.byte_offset,
                changed,
                layout,
            )?;
            for ([place], value) in places.into_iter().zip(values) {
                let beyond = || format!("its sparse index {place} is past its {count} elements");
                *elements.get_mut(place as usize).ok_or_else(beyond)? = value;
            }
        }
        match elements.iter().position(|element| !element.iter().all(|number| number.is_finite())) {
            Some(index) => {
                Err(format!("element {index} is not a finite number: {:?}", elements[index]))
            }
            None => Ok(elements),
        }
    }

    fn read_view<const N: usize>(
        &self,
        index: Index<View>,
        offset: USize64,
        count: usize,
        layout: Layout,
    ) -> Checked<Vec<[f64; N]>> {
        let (bytes, stride) = self.view(index)?;
        let (size, start) = (layout.component.size(), offset.0 as usize);
        let stride = stride.unwrap_or(size * layout.components);
        let needed = (count.saturating_sub(1).saturating_mul(stride))
            .saturating_add(start)
            .saturating_add(size * layout.components);
        if count > 0 && needed > bytes.len() {
            return Err(format!(
                "it needs {needed} bytes of bufferViews[{index}], which has {}",
                bytes.len()
            ));
        }
        let element =
            |at: usize| std::array::from_fn(|part| layout.number(&bytes[at + part * size..]));
        Ok((0..count).map(|index| element(start + index * stride)).collect())
    }
}

impl Layout {
    fn number(&self, bytes: &[u8]) -> f64 {
        let (number, most): (f64, f64) = match self.component {
            ComponentType::I8 => (bytes[0].cast_signed().into(), 127.0),
            ComponentType::U8 => (bytes[0].into(), 255.0),
            ComponentType::I16 => (i16::from_le_bytes([bytes[0], bytes[1]]).into(), 32_767.0),
            ComponentType::U16 => (u16::from_le_bytes([bytes[0], bytes[1]]).into(), 65_535.0),
            ComponentType::U32 => {
                return u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into();
            }
            ComponentType::F32 => {
                return f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into();
            }
        };
        if self.normalised { (number / most).max(-1.0) } else { number }
    }
}

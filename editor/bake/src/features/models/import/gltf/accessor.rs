//! Arrays of numbers, of any type, strided or sparse.
//!
//! An array is checked once and then read in place, so neither its `count` nor the number of
//! primitives that share it costs any memory.

use std::rc::Rc;

use gltf_json::accessor::ComponentType;
use gltf_json::accessor::sparse::Sparse;
use gltf_json::buffer::View;
use gltf_json::validation::{Checked as Known, USize64};
use gltf_json::{Accessor, Index};
use rustc_hash::FxHashMap;

use super::container::Container;
use super::{Checked, entry};
use crate::Mesh;

/// Accessors may overlap, and each is checked whole. They may have this many elements more than the
/// buffers have bytes, which is four attributes for the most vertices that a model can have.
const MOST_OVERLAP: usize = 4 * Mesh::MOST_VERTICES;

/// A sparse element goes into a hash table, so it counts as this many towards [`MOST_OVERLAP`].
const SPARSE_WEIGHT: usize = 64;

/// How the elements of an array are stored.
#[derive(Clone, Copy)]
struct Layout {
    component: ComponentType,
    components: usize,
    normalised: bool,
}

/// Elements in a buffer view that is known to be long enough for them.
#[derive(Clone, Copy)]
struct Strided<'a> {
    bytes: &'a [u8],
    stride: usize,
    layout: Layout,
}

/// The elements that a sparse accessor replaces.
struct Substitutions<'a> {
    /// From the index of an element to that of its value.
    indices: FxHashMap<u32, u32>,
    values: Strided<'a>,
}

/// An accessor's elements.
pub(super) struct Array<'a> {
    pub(super) accessor: Index<Accessor>,
    pub(super) count: usize,
    /// Without a buffer view, the elements are zero.
    dense: Option<Strided<'a>>,
    sparse: Option<Substitutions<'a>>,
}

/// The accessors that have been opened so far.
pub(super) struct Accessors<'a> {
    container: &'a Container<'a>,
    opened: FxHashMap<Request, Rc<Array<'a>>>,
    /// How many more elements may be checked.
    allowance: usize,
}

#[derive(PartialEq, Eq, Hash)]
struct Request {
    accessor: usize,
    components: usize,
}

impl<'a> Accessors<'a> {
    pub(super) fn new(container: &'a Container<'a>) -> Self {
        let allowance = container.buffer_bytes.saturating_add(MOST_OVERLAP);
        Self { container, opened: FxHashMap::default(), allowance }
    }

    /// The first `N` numbers of each of its elements exist, and are finite.
    pub(super) fn open<const N: usize>(
        &mut self,
        index: Index<Accessor>,
    ) -> Checked<Rc<Array<'a>>> {
        let request = Request { accessor: index.value(), components: N };
        if let Some(array) = self.opened.get(&request) {
            return Ok(array.clone());
        }
        let accessor = entry(&self.container.root.accessors, "accessors", index)?;
        let array = self.check::<N>(index, accessor);
        let array = Rc::new(array.map_err(|fault| format!("accessors[{index}]: {fault}"))?);
        self.opened.insert(request, array.clone());
        Ok(array)
    }

    fn check<const N: usize>(
        &mut self,
        index: Index<Accessor>,
        accessor: &Accessor,
    ) -> Checked<Array<'a>> {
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
        if count > Mesh::MOST_VERTICES {
            return Err(Mesh::TOO_MANY.into());
        }

        let mut array = Array { accessor: index, count, dense: None, sparse: None };
        if let Some(view) = accessor.buffer_view {
            let offset = accessor.byte_offset.unwrap_or_default();
            array.dense = Some(self.strided(view, offset, count, layout)?);
            self.spend(count)?;
        }
        if let Some(sparse) = &accessor.sparse {
            array.sparse = Some(self.substitutions(sparse, count, layout)?);
        }
        match array.first_not_finite::<N>() {
            Some(at) => {
                Err(format!("element {at} is not a finite number: {:?}", array.get::<N>(at)))
            }
            None => Ok(array),
        }
    }

    fn substitutions(
        &mut self,
        Sparse { count: changed, indices, values, .. }: &Sparse,
        count: usize,
        layout: Layout,
    ) -> Checked<Substitutions<'a>> {
        let Known::Valid(component) = indices.component_type else {
            return Err("the componentType of its sparse indices is not one of glTF's".into());
        };
        let changed = changed.0 as usize;
        let scalar = Layout { component: component.0, components: 1, normalised: false };
        let places = self.strided(indices.buffer_view, indices.byte_offset, changed, scalar)?;
        let values = self.strided(values.buffer_view, values.byte_offset, changed, layout)?;
        self.spend(changed.saturating_mul(SPARSE_WEIGHT))?;

        let mut indices = FxHashMap::default();
        for value in 0..changed {
            let [place] = places.get(value);
            if place as usize >= count {
                return Err(format!("its sparse index {place} is past its {count} elements"));
            }
            indices.insert(place as u32, value as u32);
        }
        Ok(Substitutions { indices, values })
    }

    fn strided(
        &self,
        index: Index<View>,
        offset: USize64,
        count: usize,
        layout: Layout,
    ) -> Checked<Strided<'a>> {
        let (bytes, stride) = self.container.view(index)?;
        let (size, start) = (layout.component.size() * layout.components, offset.0 as usize);
        let stride = stride.unwrap_or(size);
        let needed = (count.saturating_sub(1).saturating_mul(stride))
            .saturating_add(start)
            .saturating_add(size);
        if count > 0 && needed > bytes.len() {
            return Err(format!(
                "it needs {needed} bytes of bufferViews[{index}], which has {}",
                bytes.len()
            ));
        }
        Ok(Strided { bytes: bytes.get(start..).unwrap_or_default(), stride, layout })
    }

    fn spend(&mut self, elements: usize) -> Checked<()> {
        self.allowance = self.allowance.checked_sub(elements).ok_or(
            "the accessors up to this one have far more elements than the buffers can hold; \
             export the model again without overlapping or sparse accessors",
        )?;
        Ok(())
    }
}

impl Array<'_> {
    /// The first `N` numbers of an element. `index` is under the count, and `N` is no more than the
    /// array was opened with.
    pub(super) fn get<const N: usize>(&self, index: usize) -> [f64; N] {
        if let Some(Substitutions { indices, values }) = &self.sparse
            && let Some(&value) = indices.get(&(index as u32))
        {
            return values.get(value as usize);
        }
        self.dense.map_or([0.0; N], |dense| dense.get(index))
    }

    /// How many elements are zero only because no buffer holds them.
    pub(super) fn unbacked(&self) -> usize {
        let substituted = self.sparse.as_ref().map_or(0, |sparse| sparse.indices.len());
        if self.dense.is_some() { 0 } else { self.count - substituted }
    }

    fn first_not_finite<const N: usize>(&self) -> Option<usize> {
        let is_bad = |index: &usize| !self.get::<N>(*index).iter().all(|number| number.is_finite());
        match (&self.dense, &self.sparse) {
            (Some(_), _) => (0..self.count).find(is_bad),
            (None, Some(sparse)) => {
                sparse.indices.keys().map(|&index| index as usize).filter(is_bad).min()
            }
            (None, None) => None,
        }
    }
}

impl Strided<'_> {
    fn get<const N: usize>(&self, index: usize) -> [f64; N] {
        let (element, size) = (&self.bytes[index * self.stride..], self.layout.component.size());
        std::array::from_fn(|part| self.layout.number(&element[part * size..]))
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

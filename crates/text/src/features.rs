//! Nested feature structures with alternatives and shared values, and their unification.
//!
//! Structures can be cyclic and as deep as a sentence is long, so nothing here recurses on them.

use smallvec::SmallVec;

use crate::Symbol;

/// The deepest path and the most paths that [`FeatureStructure::flatten`] lists.
const LISTED_DEPTH: usize = 8;
const LISTED_PATHS: usize = 512;

/// A value within a [`Unifier`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ValueId(u32);

const ROOT: ValueId = ValueId(0);

type Bundle = SmallVec<[(Symbol, ValueId); 4]>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Value {
    /// Nothing is known, so it unifies with anything.
    #[default]
    Open,
    Alternatives(SmallVec<[Symbol; 4]>),
    Bundle(Bundle),
    /// Unified with another value, which now stands for both.
    Same(ValueId),
}

/// A finished structure. Equal structures have equal representations, so they can be hashed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FeatureStructure {
    values: Vec<Value>,
}

impl Default for FeatureStructure {
    fn default() -> Self {
        Self { values: vec![Value::Open] }
    }
}

impl FeatureStructure {
    /// From `(dotted path, value)` pairs. A path that is repeated has alternatives.
    pub fn from_pairs(pairs: impl IntoIterator<Item = (Symbol, Symbol)>) -> Self {
        let mut unifier = Unifier { values: vec![Value::Open] };
        for (path, atom) in pairs {
            let Some(leaf) = unifier.descend(ROOT, &steps(path)) else { continue };
            match &mut unifier.values[leaf.0 as usize] {
                Value::Alternatives(atoms) if !atoms.contains(&atom) => atoms.push(atom),
                open @ Value::Open => *open = Value::Alternatives([atom][..].into()),
                _ => {}
            }
        }
        unifier.extract(ROOT)
    }

    /// The alternatives at a dotted path; none if it is missing or leads to a nested structure.
    pub fn get(&self, path: Symbol) -> &[Symbol] {
        let step = |value: ValueId, name: Symbol| match &self.values[value.0 as usize] {
            Value::Bundle(bundle) => find(bundle, name),
            _ => None,
        };
        let found = step(ROOT, path).or_else(|| steps(path).into_iter().try_fold(ROOT, step));
        match found.map(|value| &self.values[value.0 as usize]) {
            Some(Value::Alternatives(atoms)) => atoms,
            _ => &[],
        }
    }

    /// `(dotted path, value)` for each alternative, by path. Very large structures are cut short.
    pub fn flatten(&self) -> Vec<(Symbol, Symbol)> {
        let mut pairs = Vec::new();
        let mut paths = vec![(Symbol::EMPTY, ROOT, SmallVec::<[ValueId; LISTED_DEPTH]>::new())];
        for index in 0..LISTED_PATHS {
            let Some((path, value, mut above)) = paths.get(index).cloned() else { break };
            match &self.values[value.0 as usize] {
                Value::Alternatives(atoms) => pairs.extend(atoms.iter().map(|&atom| (path, atom))),
                Value::Bundle(bundle) if above.len() < LISTED_DEPTH && !above.contains(&value) => {
                    above.push(value);
                    let mut bundle = bundle.clone();
                    bundle.sort_by_key(|&(name, _)| name);
                    paths.extend(bundle.into_iter().map(|(name, inner)| match value {
                        ROOT => (name, inner, above.clone()),
                        _ => (Symbol::new(&format!("{path}.{name}")), inner, above.clone()),
                    }));
                }
                _ => {}
            }
        }
        pairs.sort_by_key(|&(path, _)| path);
        pairs
    }
}

fn steps(path: Symbol) -> SmallVec<[Symbol; 4]> {
    let text = path.as_str();
    if text.contains('.') { text.split('.').map(Symbol::new).collect() } else { [path][..].into() }
}

fn find(bundle: &Bundle, name: Symbol) -> Option<ValueId> {
    bundle.iter().find(|(listed, _)| *listed == name).map(|&(_, value)| value)
}

/// Two values that do not unify.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Clash {
    /// The innermost feature on which they differ, if they are nested.
    pub feature: Option<Symbol>,
    /// Each side's alternatives; none for a nested structure.
    pub sides: [SmallVec<[Symbol; 4]>; 2],
}

/// Scratch space in which structures are unified. After a [`Clash`] it must be cleared.
#[derive(Debug, Default)]
pub struct Unifier {
    values: Vec<Value>,
}

impl Unifier {
    pub fn clear(&mut self) {
        self.values.clear();
    }

    /// Copies `structure` in.
    pub fn add(&mut self, structure: &FeatureStructure) -> ValueId {
        let base = self.values.len() as u32;
        self.values.extend(structure.values.iter().map(|value| match value {
            Value::Bundle(bundle) => Value::Bundle(
                bundle.iter().map(|&(name, inner)| (name, ValueId(inner.0 + base))).collect(),
            ),
            other => other.clone(),
        }));
        ValueId(base)
    }

    /// A value that is one of `atoms`, or anything if there are none.
    pub fn alternatives(&mut self, atoms: &[Symbol]) -> ValueId {
        self.push(if atoms.is_empty() { Value::Open } else { Value::Alternatives(atoms.into()) })
    }

    /// The value at `path`, made if it is missing. `None` if the path runs into an atom.
    pub fn descend(&mut self, from: ValueId, path: &[Symbol]) -> Option<ValueId> {
        path.iter().try_fold(from, |value, &name| {
            let value = self.resolve(value);
            let fresh = ValueId(self.values.len() as u32);
            match &mut self.values[value.0 as usize] {
                Value::Bundle(bundle) => match find(bundle, name) {
                    Some(inner) => return Some(inner),
                    None => bundle.push((name, fresh)),
                },
                open @ Value::Open => *open = Value::Bundle([(name, fresh)][..].into()),
                _ => return None,
            }
            Some(self.push(Value::Open))
        })
    }

    /// Makes the two one value, which holds what either knew.
    pub fn unify(&mut self, left: ValueId, right: ValueId) -> Result<(), Clash> {
        let mut pending: SmallVec<[_; 8]> = [(None, left, right)][..].into();
        while let Some((feature, left, right)) = pending.pop() {
            let (left, right) = (self.resolve(left), self.resolve(right));
            if left == right {
                continue;
            }
            let taken = std::mem::replace(&mut self.values[right.0 as usize], Value::Same(left));
            match (&mut self.values[left.0 as usize], taken) {
                (_, Value::Open) => {}
                (kept @ Value::Open, taken) => *kept = taken,
                (Value::Alternatives(kept), Value::Alternatives(taken))
                    if kept.iter().any(|atom| taken.contains(atom)) =>
                {
                    kept.retain(|atom| taken.contains(atom));
                }
                (Value::Bundle(kept), Value::Bundle(taken)) => {
                    for (name, inner) in taken {
                        match find(kept, name) {
                            Some(own) => pending.push((Some(name), own, inner)),
                            None => kept.push((name, inner)),
                        }
                    }
                }
                (kept, taken) => {
                    let sides = [&*kept, &taken].map(|side| match side {
                        Value::Alternatives(atoms) => atoms.clone(),
                        _ => SmallVec::new(),
                    });
                    return Err(Clash { feature, sides });
                }
            }
        }
        Ok(())
    }

    /// A copy of `original` with `value` at `path`. All that is off the path stays shared.
    pub fn with(&mut self, original: ValueId, path: &[Symbol], value: ValueId) -> ValueId {
        let mut bundles: SmallVec<[Bundle; 2]> = SmallVec::new();
        let mut current = Some(original);
        for &name in path {
            let bundle = match current.map(|id| &self.values[self.resolve(id).0 as usize]) {
                Some(Value::Bundle(bundle)) => bundle.clone(),
                _ => Bundle::new(),
            };
            current = find(&bundle, name);
            bundles.push(bundle);
        }
        bundles.into_iter().zip(path).rev().fold(value, |inner, (mut bundle, &name)| {
            bundle.retain(|(listed, _)| *listed != name);
            bundle.push((name, inner));
            self.push(Value::Bundle(bundle))
        })
    }

    /// All that can be reached from `root`, as a structure of its own.
    pub fn extract(&self, root: ValueId) -> FeatureStructure {
        let mut copies: Vec<Option<ValueId>> = vec![None; self.values.len()];
        let mut reached = vec![self.resolve(root)];
        copies[reached[0].0 as usize] = Some(ROOT);
        let mut values = Vec::new();
        while let Some(&original) = reached.get(values.len()) {
            let mut value = self.values[original.0 as usize].clone();
            if let Value::Bundle(bundle) = &mut value {
                // Any fixed order makes equal structures alike; this one is never shown.
                bundle.sort_unstable_by_key(|(name, _)| name.number());
                for (_, inner) in bundle {
                    let original = self.resolve(*inner);
                    *inner = *copies[original.0 as usize].get_or_insert_with(|| {
                        reached.push(original);
                        ValueId(reached.len() as u32 - 1)
                    });
                }
            }
            values.push(value);
        }
        FeatureStructure { values }
    }

    fn push(&mut self, value: Value) -> ValueId {
        self.values.push(value);
        ValueId(self.values.len() as u32 - 1)
    }

    fn resolve(&self, mut value: ValueId) -> ValueId {
        while let Value::Same(other) = self.values[value.0 as usize] {
            value = other;
        }
        value
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    fn structure(text: &str) -> FeatureStructure {
        let pairs = text.split_whitespace().filter_map(|pair| pair.split_once('='));
        FeatureStructure::from_pairs(pairs.map(|(path, value)| (path.into(), value.into())))
    }

    fn shown(structure: &FeatureStructure) -> String {
        structure.flatten().iter().map(|(path, value)| format!("{path}={value}")).join(" ")
    }

    fn unified(left: &str, right: &str) -> Result<String, Clash> {
        let mut unifier = Unifier::default();
        let (left, right) = (unifier.add(&structure(left)), unifier.add(&structure(right)));
        unifier.unify(left, right).map(|()| shown(&unifier.extract(left)))
    }

    #[test]
    fn alternatives_narrow_and_missing_features_unify() {
        let result = unified("agr.num=sg agr.num=pl case=nom", "agr.num=pl agr.person=3");
        assert_eq!(result.unwrap(), "agr.num=pl agr.person=3 case=nom");
    }

    #[test]
    fn a_clash_names_the_innermost_feature() {
        let clash = unified("agr.num=sg", "agr.num=pl").unwrap_err();
        assert_eq!(clash.feature, Some("num".into()));
        assert!(unified("agr=none", "agr.num=pl").is_err());
    }

    #[test]
    fn shared_values_stay_shared_in_a_copy() {
        let mut unifier = Unifier::default();
        let root = unifier.add(&FeatureStructure::default());
        let [a, b] = ["a", "b"].map(|name| unifier.descend(root, &[name.into()]).unwrap());
        unifier.unify(a, b).unwrap();
        let copy = unifier.extract(root);
        let (copy, more) = (unifier.add(&copy), unifier.add(&structure("a.num=sg")));
        unifier.unify(copy, more).unwrap();
        assert_eq!(shown(&unifier.extract(copy)), "a.num=sg b.num=sg");
    }

    #[test]
    fn cycles_are_unified_and_listed() {
        let mut unifier = Unifier::default();
        let root = unifier.add(&structure("num=sg"));
        let inner = unifier.descend(root, &["own".into()]).unwrap();
        unifier.unify(inner, root).unwrap();
        let cyclic = unifier.extract(root);
        let (left, right) = (unifier.add(&cyclic), unifier.add(&cyclic));
        unifier.unify(left, right).unwrap();
        assert_eq!(unifier.extract(left), cyclic);
        assert_eq!(cyclic.get("own.own.num".into()), ["sg".into()]);
        assert_eq!(shown(&cyclic), "num=sg");
    }
}

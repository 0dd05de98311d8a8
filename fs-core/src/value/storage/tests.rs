use super::StoredNode;
use crate::value::{Edge, Head, Metadata, Node, NodeId, Org, ROOT, Value};

/// The logic is bound by the memory that it reads, so a larger node or edge shows in its benchmarks.
#[test]
#[cfg(target_pointer_width = "64")]
fn nodes_and_edges_stay_small() {
    assert_eq!(size_of::<StoredNode>(), 64);
    assert_eq!(size_of::<Edge>(), 56);
    assert_eq!(size_of::<Head>(), 32);
    assert_eq!(size_of::<Metadata>(), 24);
    assert_eq!(size_of::<Value>(), 72);
    assert_eq!(size_of::<crate::Error>(), 8);
}

fn lists(count: usize) -> Value {
    let mut value = Value::with_capacity(0);
    for _ in 0..count {
        value.push(Node::new(Head::Collection(Org::List)));
    }
    value
}

#[test]
fn runs_behave_like_lists_of_their_own() {
    const NODES: usize = 5;
    let mut state = 24610_u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % bound
    };
    for _ in 0..200 {
        let mut value = lists(NODES);
        let mut model: Vec<Vec<NodeId>> = vec![Vec::new(); NODES];
        for fresh in 0..100 {
            let id = below(NODES);
            let node = value.node_mut(id as NodeId);
            match below(12) {
                0 => {
                    model[id] = (fresh..).take(below(4)).collect();
                    node.set_members(model[id].clone());
                }
                1 => {
                    model[id].retain(|target| target % 3 != 0);
                    node.retain_edges(|edge| edge.target() % 3 != 0);
                }
                2 if !model[id].is_empty() => {
                    let index = below(model[id].len());
                    model[id].remove(index);
                    node.remove_edge(index);
                }
                3 => value.shrink_to_fit(),
                _ => {
                    model[id].push(fresh);
                    node.push_edge(Edge::member(fresh));
                }
            }
            let found: Vec<Vec<NodeId>> = value.nodes().map(|node| node.children().collect()).collect();
            assert_eq!(found, model);
        }
    }
}

#[test]
fn runs_that_grow_in_turn_take_linear_room() {
    let mut value = lists(3);
    for target in 0..30_000 {
        value.node_mut(target % 3).push_edge(Edge::member(target));
    }
    assert!(value.edge_room() < 5 * 30_000, "{}", value.edge_room());
    value.shrink_to_fit();
    assert_eq!(value.edge_room(), 30_000);
}

#[test]
fn a_conjoined_part_leaves_the_value_as_it_was() {
    let mut value: Value = "[a: #1 [n: 1], b: #1]".parse().unwrap();
    let before = value.clone();
    let shared = value.get("a").unwrap().node_id();
    let conjoined = value.extract_conjoined(ROOT, shared, &"[m: 2]".parse().unwrap());
    assert_eq!(conjoined.to_string(), "[a: #1 ~(~[n: 1] | ~[m: 2]), b: #1]");
    assert_eq!(value, before);
    assert_eq!((value.node_count(), value.edge_room()), (before.node_count(), before.edge_room()));
    assert!(value.is_known_to_be_plain());
}

"""The paper's construction, one step at a time, beside Spot."""

import spot

import spot_minviol as mv

system = spot.translate("G(a -> X !a) & G !(a & b)")
mission = [mv.Spec("GF a", 5), mv.Spec("FG !a", 2), mv.Spec("GF b", 1)]

automaton = mv.weighted_buchi(mission)
components = sorted({automaton.component(state) for state in range(automaton.num_states())})
print(f"weighted automaton: {automaton.num_states()} states in components {components}")

product = mv.weighted_product(system, automaton)
print(f"weighted product: {product.num_states()} states, {spot.scc_info(product).scc_count()} SCCs")
print("rewards on its edges:", sorted({product.weight(edge) for edge in product.edges()}))

run, reward = mv.weighted_nested_dfs(product)
word = spot.twa_word(run)
print(f"reward {reward}, for the word {word}")

plan = mv.plan(system, mission)
print(f"the default engine agrees: {plan.reward == reward}")

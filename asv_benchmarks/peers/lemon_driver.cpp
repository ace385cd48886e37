// Times LEMON's run() on one graph, and prints "seconds weight pairs".
//
// Usage: lemon_driver max_weight|min_perfect|cardinality FILE
// FILE holds native int64 values: n, m, then m rows of u, v, weight.
#include <lemon/matching.h>
#include <lemon/smart_graph.h>

#include <chrono>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <string>

using Graph = lemon::SmartGraph;
using Weights = Graph::EdgeMap<long long>;

template <class Solver>
void report(Solver &solver, const Graph &graph, const Weights &weights, int sense) {
  const auto start = std::chrono::steady_clock::now();
  solver.run();
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  long long weight = 0, pairs = 0;
  for (Graph::EdgeIt edge(graph); edge != lemon::INVALID; ++edge) {
    if (solver.matching(edge)) {
      weight += sense * weights[edge];
      ++pairs;
    }
  }
  std::cout << elapsed.count() << ' ' << weight << ' ' << pairs << std::endl;
}

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  const std::string problem = argv[1];
  const int sense = problem == "min_perfect" ? -1 : 1;
  std::ifstream file(argv[2], std::ios::binary);
  std::int64_t header[2], row[3];
  if (!file.read(reinterpret_cast<char *>(header), sizeof header)) return 2;

  Graph graph;
  graph.reserveNode(header[0]);
  graph.reserveEdge(header[1]);
  Weights weights(graph);
  for (std::int64_t v = 0; v < header[0]; ++v) graph.addNode();
  for (std::int64_t e = 0; e < header[1]; ++e) {
    if (!file.read(reinterpret_cast<char *>(row), sizeof row)) return 2;
    const Graph::Edge edge = graph.addEdge(graph.nodeFromId(row[0]), graph.nodeFromId(row[1]));
    weights[edge] = sense * row[2];
  }

  if (problem == "max_weight") {
    lemon::MaxWeightedMatching<Graph, Weights> solver(graph, weights);
    report(solver, graph, weights, sense);
  } else if (problem == "min_perfect") {
    lemon::MaxWeightedPerfectMatching<Graph, Weights> solver(graph, weights);
    report(solver, graph, weights, sense);
  } else if (problem == "cardinality") {
    lemon::MaxMatching<Graph> solver(graph);
    report(solver, graph, weights, sense);
  } else {
    return 2;
  }
}

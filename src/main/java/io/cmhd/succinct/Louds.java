package io.cmhd.succinct;

import java.util.function.IntUnaryOperator;

/**
 * An ordered tree of n nodes in 2n bits: the level-order unary degree sequence. Thread-safe.
 *
 * <p>After Jacobson (1989). Nodes are numbered in level order from the root, 0, so the children of
 * a node are consecutive. Each node writes a one for each child, then a zero: zero i ends node i,
 * and one i stands for node i + 1.
 */
public final class Louds {
  private final BitVector bits;

  private Louds(BitVector bits) {
    Input.require(bits.length() % 2 == 1 && bits.length() / 2 < Integer.MAX_VALUE, "a LOUDS tree");
    this.bits = bits;
  }

  public static Louds read(Input input) {
    return new Louds(BitVector.read(input));
  }

  public static void write(Output output, int nodes, IntUnaryOperator degrees) {
    BitVector.Builder bits = new BitVector.Builder(2L * nodes - 1);
    long position = 0;
    for (int node = 0; node < nodes; node++) {
      int degree = degrees.applyAsInt(node);
      bits.set(position, position + degree);
      position += degree + 1L;
    }
    Input.require(position == 2L * nodes - 1, "the sum of a tree's degrees");
    bits.write(output);
  }

  public int nodes() {
    return (int) (bits.length() / 2) + 1;
  }

  /** The parent of any node but the root. */
  public int parent(int node) {
    return (int) (bits.select1(node - 1) - (node - 1));
  }

  /**
   * The first child of each node from {@code from} to {@code to}, both included. For a leaf, and
   * for the number after the last node, it is the number that such a child would have.
   */
  public int[] firstChildren(int from, int to) {
    BitVector.Cursor zeros = bits.zeros();
    int[] children = new int[to - from + 1];
    for (int node = from; node <= to; node++) {
      children[node - from] = node == 0 ? 1 : (int) (zeros.select(node - 1) - node + 2);
    }
    return children;
  }

  public long bytes() {
    return bits.bytes();
  }
}

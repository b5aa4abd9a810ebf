package econboot.data;

import econboot.linalg.Vectors;
import java.util.Arrays;

/**
 * A factor as codes.
 *
 * @param levelOf each row's level, numbered from 0 in order of first appearance
 */
public record Grouping(int[] levelOf, int levels) {
  /** The factor with these labels. */
  public static Grouping of(int[] labels) {
    int least = Integer.MAX_VALUE;
    int most = Integer.MIN_VALUE;
    for (int label : labels) {
      least = Math.min(least, label);
      most = Math.max(most, label);
    }
    if ((long) most - least > 8L * labels.length + 1024) {
      int[] sorted = Arrays.stream(labels).sorted().distinct().toArray();
      return of(Arrays.stream(labels).map(label -> Arrays.binarySearch(sorted, label)).toArray());
    }
    int[] numbers = new int[labels.length == 0 ? 0 : most - least + 1];
    int[] levelOf = new int[labels.length];
    int levels = 0;
    for (int i = 0; i < labels.length; i++) {
      if (numbers[labels[i] - least] == 0) {
        numbers[labels[i] - least] = ++levels;
      }
      levelOf[i] = numbers[labels[i] - least] - 1;
    }
    return new Grouping(levelOf, levels);
  }

  /** The factor on some rows, without the levels that they lack. */
  public Grouping select(int[] rows) {
    return of(Vectors.select(levelOf, rows));
  }

  /** Whether each level lies within one of these groups. */
  public boolean isNestedIn(int[] groups) {
    int[] groupOf = new int[levels];
    int seen = 0;
    for (int i = 0; i < groups.length; i++) {
      if (levelOf[i] == seen) {
        groupOf[seen++] = groups[i];
      } else if (groupOf[levelOf[i]] != groups[i]) {
        return false;
      }
    }
    return true;
  }

  /** The sets of levels that rows of both factors link, as a factor of the rows. */
  public Grouping linkedWith(Grouping other) {
    return of(Vectors.select(linkedSets(other), levelOf));
  }

  /** For each level, the first of those that the other factor links it to. */
  public int[] linkedSets(Grouping other) {
    int[] parent = Vectors.indices(levels);
    int[] firstMet = new int[other.levels];
    int seen = 0;
    for (int i = 0, sets = levels; i < levelOf.length && sets > 1; i++) {
      if (other.levelOf[i] == seen) {
        firstMet[seen++] = levelOf[i];
      }
      int a = root(parent, levelOf[i]);
      int b = root(parent, firstMet[other.levelOf[i]]);
      parent[Math.max(a, b)] = Math.min(a, b);
      sets -= a == b ? 0 : 1;
    }
    Arrays.setAll(parent, level -> root(parent, level));
    return parent;
  }

  /** The pairs of levels that occur, as a factor. */
  public Grouping crossedWith(Grouping other) {
    Members members = members();
    int[] labels = new int[levelOf.length];
    int[] firstAt = new int[other.levels];
    Arrays.fill(firstAt, -1);
    for (int k = 0; k < labels.length; k++) {
      int row = members.rows[k];
      if (firstAt[other.levelOf[row]] < members.start[levelOf[row]]) {
        firstAt[other.levelOf[row]] = k;
      }
      labels[row] = firstAt[other.levelOf[row]];
    }
    return of(labels);
  }

  /** The rows in the order of their levels. */
  public Members members() {
    return Members.of(levelOf, levels);
  }

  private static int root(int[] parent, int level) {
    int at = level;
    while (parent[at] != at) {
      parent[at] = parent[parent[at]];
      at = parent[at];
    }
    return at;
  }

  /** The members of group k are {@code rows[start[k]]} up to {@code rows[start[k + 1]]}. */
  public record Members(int[] start, int[] rows) {
    /** For groups numbered from 0 below {@code count}. */
    public static Members of(int[] groups, int count) {
      int[] start = new int[count + 1];
      for (int group : groups) {
        start[group + 1]++;
      }
      for (int k = 0; k < count; k++) {
        start[k + 1] += start[k];
      }
      int[] next = start.clone();
      int[] rows = new int[groups.length];
      for (int i = 0; i < groups.length; i++) {
        rows[next[groups[i]]++] = i;
      }
      return new Members(start, rows);
    }
  }
}

package io.cmhd.source.text;

import io.cmhd.model.FileOptions.DateOrder;
import io.cmhd.source.text.NumberText.Marks;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * What the values of one column could be. Each value can only rule readings out, so evidence from
 * parts of a file merges in any order. For one thread.
 */
public final class ColumnEvidence {
  /** What people and spreadsheets write for a missing number or date. */
  private static final List<String> MISSING =
      List.of(
          "na", "n/a", "#n/a", "nat", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!",
          "null", "none", "nil", "\\n", "-", "--", "?", ".");

  private static final DateOrder[] ORDERS = DateOrder.values();

  public final NumberEvidence withPoint = new NumberEvidence(Marks.POINT);
  public final NumberEvidence withComma = new NumberEvidence(Marks.COMMA);

  /** The orders in which every value is a date. */
  public final Set<DateOrder> orders = EnumSet.allOf(DateOrder.class);

  /** The spellings of a missing value that were seen. They rule nothing out. */
  public final Set<String> missing = new TreeSet<>();

  public boolean hasValues;
  public boolean hasBlanks;
  public boolean hasZeroDates;
  public final ZoneEvidence zones = new ZoneEvidence();
  boolean hasTimes;
  boolean hasTimesOfDay;
  boolean hasMicros;
  public boolean isDotted = true;
  private boolean mayBeBoolean = true;

  /** One bit each for having seen t, f, and any other truth value. */
  private int truths;

  boolean isTime = true;

  /** A date that reads differently in two of the orders. */
  @Nullable String ambiguousDate;

  public boolean needsOrder;

  /** An order that was ruled out no sooner than the others. */
  @Nullable DateOrder lastOrder;

  private final NumberText number = new NumberText();
  private final DateText date = new DateText();

  /** Takes a value that is not blank and has no spaces around it. */
  public void add(char[] text, int from, int to) {
    if (isText()) {
      return;
    }
    if ((to - from <= 4 || text[from] == '#')
        && !NumberText.isDigit(text[to - 1])
        && isMissing(text, from, to)) {
      missing.add(new String(text, from, to - from));
      return;
    }
    if (DateText.isZero(text, from, to)) {
      hasZeroDates = true;
      ruleOutAllButDates();
      return;
    }
    hasValues = true;
    if (withPoint.isPossible) {
      withPoint.add(number, text, from, to);
    }
    if (withComma.isPossible) {
      withComma.add(number, text, from, to);
    }
    if (mayBeBoolean) {
      addTruth(text, from, to);
    }
    isTime = isTime && date.parseTime(text, from, to);
    if (!orders.isEmpty()) {
      addDate(text, from, to);
    }
  }

  /** Whether no reading but text is left. */
  public boolean isText() {
    return !withPoint.isPossible
        && !withComma.isPossible
        && !mayBeBoolean
        && !isTime
        && orders.isEmpty();
  }

  public void merge(ColumnEvidence other) {
    withPoint.merge(other.withPoint);
    withComma.merge(other.withComma);
    orders.retainAll(other.orders);
    lastOrder = lastOrder == null ? other.lastOrder : lastOrder;
    missing.addAll(other.missing);
    hasValues |= other.hasValues;
    hasBlanks |= other.hasBlanks;
    hasTimes |= other.hasTimes;
    hasTimesOfDay |= other.hasTimesOfDay;
    mayBeBoolean &= other.mayBeBoolean;
    truths |= other.truths;
    hasMicros |= other.hasMicros;
    hasZeroDates |= other.hasZeroDates;
    isDotted &= other.isDotted;
    zones.merge(other.zones);
    isTime &= other.isTime;
    needsOrder |= other.needsOrder;
    ambiguousDate = ambiguousDate == null ? other.ambiguousDate : ambiguousDate;
  }

  /** Whether they are truth values. A lone t or f might be any other letter's fellow. */
  boolean isBoolean() {
    return mayBeBoolean && truths > 2;
  }

  boolean mayBecomeBoolean() {
    return mayBeBoolean && !isBoolean();
  }

  public boolean isDate() {
    return hasValues && !orders.isEmpty();
  }

  private void ruleOutAllButDates() {
    withPoint.isPossible = false;
    withComma.isPossible = false;
    mayBeBoolean = false;
    isTime = false;
  }

  private void addTruth(char[] text, int from, int to) {
    int truth = Truths.ofCertain(text, from, to);
    if (truth < 0) {
      mayBeBoolean = false;
    } else {
      truths |= to - from == 1 && Character.isLetter(text[from]) ? 2 - truth : 4;
    }
  }

  private void addMoment() {
    hasTimes |= date.hasTime;
    hasTimesOfDay |= date.micros != 0;
    hasMicros |= date.micros % 1000 != 0;
    if (date.isZoned()) {
      zones.add(date);
    }
  }

  public static boolean isMissing(char[] text, int from, int to) {
    for (String word : MISSING) {
      if (Letters.spell(text, from, to, word)) {
        return true;
      }
    }
    return false;
  }

  private void addDate(char[] text, int from, int to) {
    if (date.parseDate(text, from, to, null)) {
      addMoment();
      return;
    }
    if (!date.needsOrder) {
      orders.clear();
      return;
    }
    needsOrder = true;
    isDotted &= date.isDotted;
    long day = Long.MIN_VALUE;
    for (DateOrder order : ORDERS) {
      if (orders.contains(order) && date.parseDate(text, from, to, order)) {
        addMoment();
        if (ambiguousDate == null && day != Long.MIN_VALUE && day != date.day) {
          ambiguousDate = new String(text, from, to - from);
        }
        day = date.day;
        lastOrder = order;
      } else {
        orders.remove(order);
      }
    }
  }
}

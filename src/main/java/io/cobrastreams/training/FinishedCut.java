package io.cobrastreams.training;

import io.cobrastreams.model.FitReport;

/** How a calibrated cut did on the rows of its matrix. Errors are squared errors or log losses. */
interface FinishedCut {
  /** Returns COBRA's mean error. */
  double error();

  /** Returns a machine's mean error and its weight in the blend. */
  FitReport.MachineScore score(int machine, String name);

  /** Returns what a row was given without its label: a number, or each class's probability. */
  double[] forecast(int place);

  /** Returns COBRA's loss on a row. */
  double loss(int place);

  /** Returns a machine's loss on a row. */
  double loss(int machine, int place);

  FitReport.Calibration calibration();
}

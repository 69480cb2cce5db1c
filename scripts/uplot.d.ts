// The pages load uPlot as a global, and its own types are not vendored.
declare const uPlot: any;

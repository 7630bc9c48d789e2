// Package com seeks a minimum that several cost functions have in common, by the Combined
// Optimization Method of Adachi, Tsujimoto, Akashi, Todo and Tsuneyuki, "Search for Common Minima in
// Joint Optimization of Multiple Cost Functions".
//
// A weighted sum of costs keeps many of their local minima. COM needs no weights, and walks through
// any point where the costs disagree. Minimize is the paper's Algorithm 1; Stepper is its single
// move, for callers with their own rule for the step size.
package com

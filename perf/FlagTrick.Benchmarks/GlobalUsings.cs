global using Matrix = FlagTrick.Kernels.Matrix<double>;

global using System.Numerics.Tensors;
global using FlagTrick.Kernels;
global using FlagTrick.Native;
global using Matrix = FlagTrick.Kernels.Matrix<double>;

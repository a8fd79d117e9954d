global using FlagTrick.Cli.Reading.Cells;
global using FlagTrick.Cli.Reading.Features;
global using FlagTrick.Cli.Reading.Layouts;
global using FlagTrick.Cli.Reading.Streams;
global using FlagTrick.Cli.Reading.Text;

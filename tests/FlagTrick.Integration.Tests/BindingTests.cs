using System.Collections;
using System.Globalization;
using System.Reflection;
using System.Text.Json;
using FlagTrick.Extensions;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace FlagTrick.Integration.Tests;

public class BindingTests
{
    public static TheoryData<string> Binders => ["reflection", "generated", "generated into an object", "strict"];

    // Each option in turn is given a value that is not its default, by reflection for the expected object.
    [Theory]
    [MemberData(nameof(Binders))]
    public void EveryOptionBindsAloneAsCodeSetsIt(string binder)
    {
        (string Key, object Options, string Text)[] cases = [.. Cases(typeof(ValidationOptions))];
        Assert.True(cases.Length > 40);
        Assert.All(cases, each => Assert.Equal(
            JsonSerializer.Serialize(each.Options), JsonSerializer.Serialize(Bind(binder, (each.Key, each.Text)))));
    }

    [Theory]
    [MemberData(nameof(Binders))]
    public void AnUnnamedMethodStaysUnsetAndAStatedDefaultIsAChoice(string binder)
    {
        Assert.Equal(new PredictorOptions(), Bind(binder, ("Predictor:Voters", "Automatic")).Predictor);
        Assert.Equal(new PredictorOptions { Neighbors = 5 }, Bind(binder, ("Predictor:Neighbors", "5")).Predictor);
        Assert.Equal(new PredictorOptions { Method = Method.Lda }, Bind(binder, ("Predictor:Method", "lda")).Predictor);
        Assert.NotEqual(new PredictorOptions(), new PredictorOptions { Neighbors = 5 });
        Exception error = Assert.ThrowsAny<Exception>(() => Bind(binder, ("Predictor:Fit:Workspace:Backend", "gpu")));
        Assert.Contains("Backend is", error.GetBaseException().Message, StringComparison.Ordinal);
    }

    [Fact]
    public void TheSettingsOfAProblemBindToo()
    {
        IConfiguration section = Section(("Width", "2"), ("SearchDimension", "3"), ("Compactness", "4"));
        var expected = new AdaptationSettings { Width = 2, SearchDimension = 3, Compactness = 4 };
        Assert.Equal(
            [expected, expected], [section.Get<AdaptationSettings>(), ByReflection<AdaptationSettings>(section)]);
    }

    [Theory]
    [InlineData("Predictor:Fit:Scael", "Standard", "Scael")]
    [InlineData("Predictor:Fit:Solve:TimeLimt", "00:01:00", "TimeLimt")]
    [InlineData("Predictor:Fit:Solve:TimeLimit", "50", "days")]
    [InlineData("Predictor:Fit:LevelWeights", "2,1", "LevelWeights")]
    [InlineData("Predictor:Fit:WarmStart", "old.flag", "WarmStart")]
    [InlineData("Predictor:Fit:Scale", "Standart", "Scale")]
    [InlineData("Predictor:Fit:Workspace:Threads", "0", "Threads")]
    public void AMistakeStopsTheStartAndIsNamed(string key, string value, string words) =>
        Expect.Refused<Exception>(words, () => Bind("strict", (key, value)));

    [Fact]
    public void CodeCanConfigureTheOptions()
    {
        using ServiceProvider services =
            new ServiceCollection().Configure<FitOptions>(options => options.Scale = Scaling.Standard)
                .BuildServiceProvider();
        Assert.Equal(new() { Scale = Scaling.Standard }, services.GetRequiredService<IOptions<FitOptions>>().Value);
    }

    private static IConfiguration Section(params (string Key, string Value)[] settings) => new ConfigurationBuilder()
        .AddInMemoryCollection(settings.ToDictionary(each => each.Key, string? (each) => each.Value)).Build();

    // The generator takes over calls, but not a method that is passed as a delegate.
    private static T ByReflection<T>(IConfiguration section) =>
        (T)new Func<IConfiguration, Type, object?>(ConfigurationBinder.Get)(section, typeof(T))!;

    private static ValidationOptions Bind(string binder, (string, string) setting)
    {
        IConfiguration section = Section(setting);
        var given = new ValidationOptions();
        switch (binder)
        {
            case "reflection":
                return ByReflection<ValidationOptions>(section);
            case "generated":
                return section.Get<ValidationOptions>()!;
            case "strict":
                using (ServiceProvider services =
                    new ServiceCollection().AddFlagOptions<ValidationOptions>(section).Services.BuildServiceProvider())
                {
                    services.GetRequiredService<IStartupValidator>().Validate();
                    return services.GetRequiredService<IOptions<ValidationOptions>>().Value;
                }

            default:
                section.Bind(given);
                return given;
        }
    }

    private static IEnumerable<(string Key, object Options, string Text)> Cases(Type type) =>
        from property in type.GetProperties()
        where property.GetCustomAttribute<System.ComponentModel.EditorBrowsableAttribute>() is null
        from inner in Values(Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType)
        select (property.Name + inner.Key, With(Activator.CreateInstance(type)!, property, inner.Value), inner.Text);

    private static object With(object options, PropertyInfo property, object value)
    {
        property.SetValue(options, value);
        return options;
    }

    private static IEnumerable<(string Key, object Value, string Text)> Values(Type type)
    {
        if (type.Name.EndsWith("Options", StringComparison.Ordinal))
        {
            return Cases(type).Select(each => ($":{each.Key}", each.Options, each.Text));
        }

        if (type.IsGenericType && type.IsAssignableTo(typeof(IEnumerable)))
        {
            var list = Array.CreateInstance(type.GenericTypeArguments[0], 1);
            list.SetValue(Convert.ChangeType("7", type.GenericTypeArguments[0], CultureInfo.InvariantCulture), 0);
            return [(":0", list, "7")];
        }

        object? value = type == typeof(Backend) ? Backend.Load(BackendKind.Managed)
            : type == typeof(TimeSpan) ? TimeSpan.FromMilliseconds(50)
            : type.IsEnum ? Enum.ToObject(type, 1)
            : type.IsPrimitive
            ? Convert.ChangeType(type == typeof(double) ? 0.25 : 7, type, CultureInfo.InvariantCulture)
            : null;
        return value is null
            ? []
            : [("", value, value is Backend ? "managed" : Convert.ToString(value, CultureInfo.InvariantCulture)!)];
    }
}
